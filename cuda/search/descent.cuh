#pragma once

// One block's local search on a window, whose ends stay where they are. Each round, cities propose
// their best moves, and every move is made that clashes with no better one. The order in which
// threads run has no part in the result.

#include <cstdint>

#include "cuda/search/move.hpp"
#include "cuda/search/window.cuh"

namespace sofm::gpu {

struct Proposal {
  Move move;
  /// The gain's leading bits, then the city that found it: no two are equal.
  unsigned priority;
};

struct DescentMemory {
  int* proposal_count;
  Proposal* proposals;
  /// The cities that look for a move in this round, and a bit for each that does in the next.
  int* searcher_count;
  std::uint16_t* searchers;
  unsigned* woken;

  SOFM_HOST_DEVICE DescentMemory(Arena& arena, int capacity)
      : proposal_count(arena.take<int>(1)),
        proposals(arena.take<Proposal>(capacity)),
        searcher_count(arena.take<int>(1)),
        searchers(arena.take<std::uint16_t>(capacity)),
        woken(arena.take<unsigned>(groups(capacity, warp_size))) {}
};

template <bool planar>
class Descent {
 public:
  __device__ Descent(const Window<planar>& window, const DescentMemory& memory)
      : window_(window), memory_(memory) {}

  /// The block calls it. Only cities near a change search again, until none finds a move; then all
  /// do, and if none finds one then either, it is over.
  __device__ void run() const {
    const Team team = Team::block();
    const Team warps{team.rank / warp_size, team.size / warp_size};
    for (bool all_search = true;;) {
      if (team.rank == 0) *memory_.proposal_count = 0;
      team.for_each(groups(window_.size(), warp_size), [&](int word) { memory_.woken[word] = 0; });
      __syncthreads();
      team.for_each(all_search ? window_.size() : *memory_.searcher_count,
                    [&](int index) { propose(all_search ? index : memory_.searchers[index]); });
      __syncthreads();
      const int count = *memory_.proposal_count;
      if (count == 0 && all_search) return;
      all_search = count == 0;

      warps.for_each(count,
                     [&](int index) { make_unless_beaten(memory_.proposals[index], count); });
      if (team.rank == 0) *memory_.searcher_count = 0;
      __syncthreads();
      team.for_each(window_.size(), [&](int city) {
        window_.city_at[window_.places[city]] = city;
        if (is_woken(city)) memory_.searchers[atomicAdd(memory_.searcher_count, 1)] = city;
      });
      __syncthreads();
    }
  }

 private:
  /// Of the edges cut. Far above the rounding of their sum, so that every move made is a true gain
  /// and the descent ends.
  static constexpr float least_gain = 1e-5F;

  __device__ void wake(int city) const {
    atomicOr(memory_.woken + city / warp_size, 1U << city % warp_size);
  }
  [[nodiscard]] __device__ bool is_woken(int city) const {
    return (memory_.woken[city / warp_size] >> city % warp_size & 1) != 0;
  }
  [[nodiscard]] __device__ int city_of(End end) const { return window_.city_at[place_of(end)]; }

  template <class Task>
  __device__ void for_ends_at(int city, const Task& task) const {
    const int place = window_.places[city];
    const End last = min(2 * place, 2 * window_.size() - 3);
#pragma unroll 1
    for (End end = max(0, 2 * place - 1); end <= last; ++end) task(end);
  }

  /// Links `from` to each neighbour that leaves some of `gain`, and cuts an edge there. Calls
  /// `task(end linked to, gain then, length cut)`.
  template <class Task>
  __device__ void for_links(End from, float gain, const Task& task) const {
    const int city = city_of(from);
#pragma unroll 1
    for (int rank = 0; rank < WindowMemory::neighbour_count; ++rank) {
      const int neighbour = window_.neighbours[rank][city];
      const float left = gain - window_.distance(city, neighbour);
      if (left <= 0 || neighbour == city) return;
      for_ends_at(neighbour, [&](End end) {
        // To link the ends of an edge is to put it back.
        if (end / 2 == from / 2 || abs(place_of(end) - place_of(from)) == 1) return;
        const float cut = window_.distance(neighbour, city_of(opposite(end)));
        task(end, left + cut, cut);
      });
    }
  }

  __device__ void propose(int city) const {
    Move best{};
    float best_gain = 0;
    for_ends_at(city, [&](End x) {
      const int loose = city_of(opposite(x));
      const float cut_x = window_.distance(city, loose);
      const auto close = [&](End last, float open_gain, float cut, const auto& make_move) {
        const float gain = open_gain - window_.distance(city_of(opposite(last)), loose);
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
    if (!best.exists()) return;
    const unsigned priority = __float_as_uint(best_gain) >> Move::place_bits << Move::place_bits;
    memory_.proposals[atomicAdd(memory_.proposal_count, 1)] = {best, priority | city};
    wake(city);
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
      window_.places[window_.city_at[move.first + step]] = move.target(move.first + step);
    });
    lanes.for_each(2, [&](int side) {
      wake(window_.city_at[move.first - side]);
      wake(window_.city_at[move.middle - side]);
      wake(window_.city_at[move.last + side]);
    });
  }

  const Window<planar>& window_;
  const DescentMemory& memory_;
};

}  // namespace sofm::gpu
