#pragma once

// The device API: tours for points that are already on the GPU. Everything runs on the caller's
// stream and current device. docs/cuda.md has examples.
//
// A call whose name ends in _async only enqueues work. It neither allocates nor waits, may be
// captured in a graph, and may run on many streams at once, each with its own workspace. Functions
// throw InputError if an argument is out of range, and DeviceError if a CUDA call fails.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

#include <sofm/error.hpp>
#include <sofm/export.hpp>
#include <sofm/instance.hpp>
#include <sofm/parameters.hpp>

struct CUstream_st;  // NOLINT(readability-identifier-naming)

namespace sofm::cuda {

/// The same type as cudaStream_t.
using Stream = CUstream_st*;

/// The most cities that one instance of a batch may have.
inline constexpr int max_batch_cities = 10'000;

/// A device pointer to floats or doubles: all coordinates of each city in turn.
class Coordinates {
 public:
  Coordinates() = default;
  Coordinates(const float* data) : floats_(data) {}    // NOLINT(google-explicit-constructor)
  Coordinates(const double* data) : doubles_(data) {}  // NOLINT(google-explicit-constructor)

  /// At most one of the two is not null.
  [[nodiscard]] const float* floats() const { return floats_; }
  [[nodiscard]] const double* doubles() const { return doubles_; }

 private:
  const float* floats_ = nullptr;
  const double* doubles_ = nullptr;
};

/// One instance, on which the whole device works.
struct Problem {
  Coordinates coordinates;
  int cities = 0;
  int dimensions = 2;
  /// Any but Metric::matrix.
  Metric metric = Metric::euclidean;
};

/// Many small instances, each with blocks and warps of its own.
struct Batch {
  Coordinates coordinates;
  /// On the device, `instances` + 1 numbers: instance i has cities offsets[i] to offsets[i + 1]
  /// - 1.
  const int* offsets = nullptr;
  int instances = 0;
  /// How many cities `coordinates` holds; no offset may be greater.
  int cities = 0;
  /// No instance may have more cities. The workspace grows with it.
  int largest = 0;
  int dimensions = 2;
  Metric metric = Metric::euclidean;
};

/// Set fields by name: later releases add more.
struct Options {
  std::uint64_t seed = 1;
  MapParameters map;
  /// Train the paper form of the map. Not for batches.
  bool paper = false;
  /// Shorten the map's tour by iterated local search. The map then defaults to one quick ring.
  bool finish = false;
  /// Implies the finish, and is its effort: from 0, a plain descent, to 100,000; 3.5 by default.
  std::optional<double> kicks_per_city = std::nullopt;
};

/// How one instance fared. Unless it is `ok`, the length is NaN.
enum class Status : int {
  ok,
  /// One is not finite or is no place on the globe, or their range overflows. The tour lists every
  /// city, in an order that means nothing.
  bad_coordinates,
  /// They descend, or pass `Batch::cities` or `Batch::largest`. No tour is written.
  bad_offsets,
};

/// Device memory for the results.
struct Output {
  /// A number for each city. An instance's closed tour lies where its cities do, counts them from
  /// 0 and begins with city 0.
  City* tours = nullptr;
  /// One for each instance, by the distances of sofm::evaluate().
  double* lengths = nullptr;
  /// One for each instance.
  Status* statuses = nullptr;
};

/// Device memory that a call may overwrite, aligned to 256 bytes as cudaMalloc's is.
struct WorkspaceView {
  void* data = nullptr;
  std::size_t bytes = 0;
};

/// Owns device memory, which it allocates and frees in the order of a stream that outlives it.
class SOFM_API Workspace {
 public:
  Workspace() = default;
  Workspace(std::size_t bytes, Stream stream);
  Workspace(Workspace&& other) noexcept { *this = std::move(other); }
  Workspace& operator=(Workspace&& other) noexcept {
    std::swap(view_, other.view_);
    std::swap(stream_, other.stream_);
    std::swap(pooled_, other.pooled_);
    return *this;
  }
  ~Workspace();

  [[nodiscard]] WorkspaceView view() const { return view_; }

 private:
  WorkspaceView view_;
  Stream stream_ = nullptr;
  bool pooled_ = false;
};

/// The workspace that a call needs on the current device. The pointers are not looked at.
SOFM_API std::size_t workspace_bytes(const Problem& problem, const Options& options);
SOFM_API std::size_t workspace_bytes(const Batch& batch, const Options& options);

/// Without the finish, the tour is that of sofm::solve() with Method::sofm and the same options. On
/// the globe it may differ, as the device's sine and cosine differ from the host's in the last bit.
SOFM_API void solve_async(const Problem& problem, const Options& options, const Output& output,
                          WorkspaceView workspace, Stream stream);

/// Gives each instance the result of solve_async(), wherever it stands in the batch.
SOFM_API void solve_batch_async(const Batch& batch, const Options& options, const Output& output,
                                WorkspaceView workspace, Stream stream);

}  // namespace sofm::cuda
