#pragma once

// One block's local search on a stretch of a tour, in shared memory. Both ends stay where they are.
// Cities are numbered by their first place in the window.

#include <cmath>
#include <cstdint>

#include "cuda/problem/instances.hpp"
#include "cuda/run/team.cuh"
#include "cuda/search/move.hpp"

namespace sofm::gpu {

/// A metric without its rounding and its unit.
enum class Norm { euclidean, manhattan, chebyshev, arc };

struct Proposal {
  Move move;
  /// The gain's leading bits, then the place that found it: no two are equal.
  unsigned priority;
};

struct WindowMemory {
  static constexpr int neighbour_count = 8;

  unsigned long long* radius;
  /// Counted in turn by even and odd rounds, so that one is cleared while the other is in use.
  int* proposal_counts;
  Proposal* proposals;
  Planes<float> points;
  /// Plane k holds each city's k-th nearest.
  Planes<std::uint16_t> neighbours;
  std::uint16_t* city_at;
  std::uint16_t* places;

  SOFM_HOST_DEVICE WindowMemory(Arena& arena, int capacity, int dimensions)
      : radius(arena.take<unsigned long long>(1)),
        proposal_counts(arena.take<int>(2)),
        proposals(arena.take<Proposal>(capacity)),
        points(arena.take_planes<float>(capacity, dimensions)),
        neighbours(arena.take_planes<std::uint16_t>(capacity, neighbour_count)),
        city_at(arena.take<std::uint16_t>(capacity)),
        places(arena.take<std::uint16_t>(capacity)) {}
};

/// All threads of the block call each public function. `planar` is the Euclidean plane.
template <bool planar>
class Window {
 public:
  __device__ Window(const WindowMemory& memory, int size, int dimensions, Norm norm)
      : memory_(memory),
        size_(size),
        dimensions_(planar ? 2 : dimensions),
        norm_(planar ? Norm::euclidean : norm) {}

  /// Takes the points relative to the first and scaled to at most 1, so that floats will do.
  template <class Tour>
  __device__ void load(const Source& points, const Tour& tour) {
    const auto relative = [&](int city, int axis) {
      return points(tour(city), axis) - points(tour(0), axis);
    };
    if (team_.rank == 0) *memory_.radius = memory_.proposal_counts[0] = 0;
    __syncthreads();
    double radius = 0;
    team_.for_each(size_, [&](int city) {
      for (int axis = 0; axis < dimensions_; ++axis) {
        radius = std::fmax(radius, std::fabs(relative(city, axis)));
      }
    });
    radius = warp_max(radius);
    if (lane() == 0) atomicMax(memory_.radius, __double_as_longlong(radius));
    __syncthreads();
    radius = __longlong_as_double(static_cast<long long>(*memory_.radius));
    half_radius_ = static_cast<float>(radius / 2);
    team_.for_each(size_, [&](int city) {
      for (int axis = 0; axis < dimensions_; ++axis) {
        memory_.points[axis][city] =
            radius > 0 ? static_cast<float>(relative(city, axis) / radius) : 0;
      }
      memory_.city_at[city] = memory_.places[city] = city;
    });
    __syncthreads();
    team_.for_each(size_, [&](int city) { find_neighbours(city); });
    __syncthreads();
  }

  /// Each round, every place proposes its best move, and each move is made that clashes with no
  /// better one. The order of threads has no part in that.
  __device__ void descend() const {
    for (int round = 0;; ++round) {
      int& count = memory_.proposal_counts[round % 2];
      team_.for_each(size_, [&](int place) {
        const Proposal proposal = propose(place);
        if (proposal.move.exists()) memory_.proposals[atomicAdd(&count, 1)] = proposal;
      });
      __syncthreads();
      if (count == 0) return;

      const Team warps{team_.rank / warp_size, team_.size / warp_size};
      warps.for_each(count,
                     [&](int index) { make_unless_beaten(memory_.proposals[index], count); });
      if (team_.rank == 0) memory_.proposal_counts[1 - round % 2] = 0;
      __syncthreads();
      team_.for_each(size_, [&](int city) { memory_.city_at[memory_.places[city]] = city; });
      __syncthreads();
    }
  }

  /// Leaves the ends alone, which the next windows read.
  template <class Tour>
  __device__ void store(const Tour& tour) const {
    int* reordered = reinterpret_cast<int*>(memory_.proposals);
    team_.for_each(size_, [&](int place) { reordered[place] = tour(memory_.city_at[place]); });
    __syncthreads();
    team_.for_each(size_ - 2, [&](int step) { tour(step + 1) = reordered[step + 1]; });
  }

 private:
  static constexpr int neighbour_count = WindowMemory::neighbour_count;
  /// Of the edges cut. Far above the rounding of their sum, so that every move made is a true gain
  /// and the descent ends.
  static constexpr float least_gain = 1e-5F;

  /// Grows with the distance.
  [[nodiscard]] __device__ float remoteness(int from, int to) const {
    float sum = 0;
    for (int axis = 0; axis < dimensions_; ++axis) {
      const float side = fabsf(memory_.points[axis][from] - memory_.points[axis][to]);
      sum = norm_ == Norm::chebyshev   ? fmaxf(sum, side)
            : norm_ == Norm::manhattan ? sum + side
                                       : sum + side * side;
    }
    return sum;
  }

  [[nodiscard]] __device__ float distance(int from, int to) const {
    const float sum = remoteness(from, to);
    if (norm_ == Norm::euclidean) return sqrtf(sum);
    return norm_ == Norm::arc ? asinf(fminf(1, sqrtf(sum) * half_radius_)) : sum;
  }

  /// A city with too few others fills its list with itself.
  __device__ void find_neighbours(int city) const {
    float nearest[neighbour_count];
    int neighbours[neighbour_count];
#pragma unroll
    for (int rank = 0; rank < neighbour_count; ++rank) {
      nearest[rank] = HUGE_VALF;
      neighbours[rank] = city;
    }
    // From just before the warp's cities on the tour: the lists are then soon nearly complete.
    int other = max(0, city - lane() - warp_size / 2);
    for (int step = 0; step < size_; ++step, other = other + 1 < size_ ? other + 1 : 0) {
      const float candidate = remoteness(city, other);
      if (candidate >= nearest[neighbour_count - 1] || other == city) continue;
#pragma unroll
      for (int rank = neighbour_count - 1; rank >= 0; --rank) {
        if (candidate >= nearest[rank]) continue;
        const bool shifts = rank > 0 && candidate < nearest[max(rank - 1, 0)];
        nearest[rank] = shifts ? nearest[max(rank - 1, 0)] : candidate;
        neighbours[rank] = shifts ? neighbours[max(rank - 1, 0)] : other;
      }
    }
#pragma unroll
    for (int rank = 0; rank < neighbour_count; ++rank) {
      memory_.neighbours[rank][city] = neighbours[rank];
    }
  }

  [[nodiscard]] __device__ int city_of(End end) const { return memory_.city_at[place_of(end)]; }

  template <class Task>
  __device__ void for_ends_at(int place, const Task& task) const {
#pragma unroll 1
    for (End end = max(0, 2 * place - 1); end <= min(2 * place, 2 * size_ - 3); ++end) task(end);
  }

  /// Links `from` to each neighbour that leaves some of `gain`, and cuts an edge there. Calls
  /// `task(end linked to, gain then, length cut)`.
  template <class Task>
  __device__ void for_links(End from, float gain, const Task& task) const {
    const int city = city_of(from);
#pragma unroll 1
    for (int rank = 0; rank < neighbour_count; ++rank) {
      const int neighbour = memory_.neighbours[rank][city];
      const float left = gain - distance(city, neighbour);
      if (left <= 0 || neighbour == city) return;
      for_ends_at(memory_.places[neighbour], [&](End end) {
        const float cut = distance(neighbour, city_of(opposite(end)));
        task(end, left + cut, cut);
      });
    }
  }

  [[nodiscard]] __device__ Proposal propose(int place) const {
    Move best{};
    float best_gain = 0;
    for_ends_at(place, [&](End x) {
      const int loose = city_of(opposite(x));
      const float cut_x = distance(city_of(x), loose);
      const auto close = [&](End last, float open_gain, float cut, const auto& make_move) {
        const float gain = open_gain - distance(city_of(opposite(last)), loose);
        if (gain <= fmaxf(best_gain, least_gain * cut)) return;
        const Move move = make_move();
        if (!move.exists()) return;
        best = move;
        best_gain = gain;
      };
      for_links(x, cut_x, [&](End y, float gain_y, float cut_y) {
        close(y, gain_y, cut_x + cut_y, [&] { return two_link_move(x, y); });
        for_links(opposite(y), gain_y, [&](End z, float gain_z, float cut_z) {
          close(z, gain_z, cut_x + cut_y + cut_z, [&] { return three_link_move(x, y, z); });
        });
      });
    });
    return {best, (__float_as_uint(best_gain) >> Move::place_bits << Move::place_bits) | place};
  }

  /// A warp calls it.
  __device__ void make_unless_beaten(const Proposal& proposal, int count) const {
    const Team lanes{lane(), warp_size};
    const Move move = proposal.move;
    bool is_beaten = false;
    lanes.for_each(count, [&](int index) {
      const Proposal other = memory_.proposals[index];
      is_beaten =
          is_beaten || (other.priority > proposal.priority && move.clashes_with(other.move));
    });
    if (any_lane(is_beaten)) return;
    lanes.for_each(move.last - move.first + 1, [&](int step) {
      memory_.places[memory_.city_at[move.first + step]] = move.target(move.first + step);
    });
  }

  const Team team_ = Team::block();
  const WindowMemory& memory_;
  int size_;
  int dimensions_;
  Norm norm_;
  float half_radius_ = 0;
};

}  // namespace sofm::gpu
