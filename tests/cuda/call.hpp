#pragma once

#include <vector>

#include <sofm/cuda.hpp>
#include <sofm/options.hpp>

#include "tests/cuda/device.hpp"

namespace sofm::test {

/// Each instance's coordinates.
using Clouds = std::vector<std::vector<double>>;

struct Outcome {
  Tour tour;
  double length = 0;
  cuda::Status status = cuda::Status::ok;

  bool operator==(const Outcome&) const = default;
};

/// A call of the device API with all its memory, in a workspace of exactly the size asked for.
class Call {
 public:
  enum class Kind { single, batch };

  Call(Kind kind, const Clouds& clouds, const cuda::Options& options, int dimensions = 2,
       Metric metric = Metric::euclidean);

  /// New coordinates for the same sizes.
  void write(const Clouds& clouds) const;
  void enqueue(cudaStream_t stream) const;
  /// The stream must have been waited for.
  [[nodiscard]] std::vector<Outcome> read() const;
  /// Enqueues, waits and reads.
  [[nodiscard]] std::vector<Outcome> run() const;

  [[nodiscard]] cuda::Problem problem() const;
  [[nodiscard]] const cuda::Batch& batch() const { return batch_; }
  [[nodiscard]] cuda::Output output() const;
  [[nodiscard]] cuda::WorkspaceView workspace() const;

 private:
  Kind kind_;
  cuda::Options options_;
  std::vector<int> offsets_;
  DeviceArray<int> device_offsets_;
  DeviceArray<double> coordinates_;
  cuda::Batch batch_;
  DeviceArray<City> tours_;
  DeviceArray<double> lengths_;
  DeviceArray<cuda::Status> statuses_;
  DeviceArray<std::byte> workspace_;
};

cuda::Options on_device(const Options& options, bool finish = false);

/// Uniform instances of these sizes, each with a seed of its own.
Clouds random_clouds(const std::vector<int>& sizes, int dimensions = 2, std::uint64_t seed = 1);

/// Expects a good status, a valid tour from city 0, and the evaluator's length.
void expect_valid(const Outcome& outcome, const std::vector<double>& cloud, int dimensions = 2,
                  Metric metric = Metric::euclidean);

/// Expects that too, and the scalar CPU path's tour.
void expect_map_tours(const std::vector<Outcome>& outcomes, const Clouds& clouds,
                      const Options& options, int dimensions = 2);

}  // namespace sofm::test
