#pragma once

// One block's training of one instance: the steps that GridMap launches, with barriers between.

#include <cstdint>

#include "cuda/map/city_steps.cuh"
#include "cuda/map/epoch_steps.cuh"
#include "cuda/map/packet.cuh"

namespace sofm::gpu {

struct BlockMemory {
  /// For the loads of four floats.
  static constexpr std::size_t alignment = 16;

  Frame frame;
  Fixed* length;
  map::Resampling* resampling;
  Cities cities;
  Ring ring;
  /// The sorts borrow the training's memory.
  std::uint64_t* keys;
  int* order;

  SOFM_HOST_DEVICE BlockMemory(Arena& arena, const map::Plan& plan, int dimensions)
      : frame(arena, dimensions),
        length(arena.take<Fixed>(1)),
        resampling(arena.take<map::Resampling>(1)),
        cities{arena.take_planes<float>(plan.cities, dimensions), plan.cities, dimensions},
        ring(arena, plan, dimensions, 1) {
    Arena sorting = arena;
    keys = sorting.take<std::uint64_t>(plan.cities);
    order = sorting.take<int>(plan.cities);
    ring.take_scratch(arena, dimensions, 1);
    arena.join(sorting);
  }
};

/// All threads of the block call each function, which ends in a barrier.
template <int axes>
class BlockTraining {
 public:
  __device__ BlockTraining(const BlockMemory& memory, const map::Plan& plan)
      : memory_(memory), ring_(memory.ring), plan_(plan), dimensions_(memory.cities.dimensions) {}

  __device__ void prepare(const Source& points, int* city_at) const {
    const Frame& frame = memory_.frame;
    team_.for_each(Frame::words(dimensions_), [&](int word) { frame.extremes[word] = 0; });
    __syncthreads();
    measure_bounds(team_, points, plan_.cities, frame);
    __syncthreads();
    find_curve_keys(team_, points, plan_.cities, frame, memory_.keys);
    __syncthreads();
    sort(city_at);
    place_cities(team_, points, frame, city_at, memory_.cities);
    __syncthreads();
  }

  /// Leaves the ring's tour, as positions on the curve, in `order`, and returns its length.
  [[nodiscard]] __device__ Fixed train(int index) const {
    place_on_circle(team_, memory_.frame, plan_, index, map::Growth::first_neurons, ring_);
    if (team_.rank == 0) *memory_.length = 0;
    __syncthreads();
    Epoch epoch;
    for (map::Growth growth = plan_.growth();; growth.advance()) {
      const Epoch previous = epoch;
      epoch = Epoch::of(growth);
      find_winners(previous, epoch);
      if (growth.is_last()) break;

      if (team_.rank == 0) {
        *memory_.resampling = {growth, map::draw(plan_.seed, index, epoch.number)};
      }
      scan_counts(epoch.neurons + 1);
      move_neurons(team_, ring_, dimensions_, epoch, *memory_.resampling);
      __syncthreads();
      resample(team_, ring_, dimensions_, epoch, *memory_.resampling);
      __syncthreads();
    }

    team_.for_each(plan_.cities, [&](int position) {
      memory_.keys[position] = key_on_ring(memory_.cities, ring_, epoch, position);
    });
    __syncthreads();
    sort(memory_.order);
    add_length(team_, memory_.cities, memory_.order, memory_.length);
    __syncthreads();
    return *memory_.length;
  }

 private:
  /// Up to here a tree does not pay.
  static constexpr int few_neurons = 96;

  __device__ void find_winners(const Epoch& previous, const Epoch& epoch) const {
    const bool fits_packet = dimensions_ <= BoxTree::most_dimensions;
    const bool prunes = fits_packet && epoch.neurons > few_neurons;
    clear_sums(team_, ring_, epoch.neurons, dimensions_);
    if (prunes) {
      inherit_guesses(team_, ring_, previous, epoch);
      enclose_neurons(team_, ring_, epoch.neurons, dimensions_);
      for (int level = 1; level <= BoxTree::top(epoch.neurons); ++level) {
        __syncthreads();
        enclose_boxes(team_, ring_, epoch.neurons, dimensions_, level);
      }
    }
    __syncthreads();

    const Cities sample{memory_.cities.planes, epoch.samples, dimensions_, epoch.sample_shift};
    team_.for_each_padded(sample.size, [&](int city) {
      const int searched = min(city, sample.size - 1);
      int winner = 0;
      if (fits_packet) {
        Packet<axes> packet(sample, searched, ring_, epoch.neurons);
        winner = prunes ? packet.search(ring_.guesses[searched]) : packet.try_all();
      } else {
        winner = nearest_neuron(sample, searched, epoch.neurons);
      }
      record_winner(sample, city, winner, ring_);
    });
    __syncthreads();
  }

  [[nodiscard]] __device__ int nearest_neuron(const Cities& sample, int city, int neurons) const {
    Match best = ~Match{0};
    for (int neuron = 0; neuron < neurons; ++neuron) {
      float squared = 0;
      for (int axis = 0; axis < dimensions_; ++axis) {
        const float difference = sample(city, axis) - ring_.neurons[axis][neuron];
        squared += difference * difference;
      }
      best = min(best, to_match(squared, neuron));
    }
    return neuron_of(best);
  }

  /// Each lane of the first warp takes a run, of odd length so that their banks differ.
  __device__ void scan_counts(int count) const {
    if (team_.rank < warp_size) {
      const int run = groups(count, warp_size) | 1;
      const int begin = lane() * run;
      const int end = min(count, begin + run);
      int own = 0;
      for (int neuron = begin; neuron < end; ++neuron) own += ring_.counts[neuron];
      int before = own;
      for (int step = 1; step < warp_size; step *= 2) {
        const int earlier = from_lane(lane() - step, before);
        before += lane() >= step ? earlier : 0;
      }
      before -= own;
      for (int neuron = begin; neuron < end; ++neuron) {
        const int won = ring_.counts[neuron];
        ring_.counts[neuron] = before;
        before += won;
      }
    }
    __syncthreads();
  }

  /// Stable. Counting the keys before each one costs little beside the training.
  __device__ void sort(int* order) const {
    team_.for_each(plan_.cities, [&](int index) {
      const std::uint64_t key = memory_.keys[index];
      int place = 0;
      for (int other = 0; other < plan_.cities; ++other) {
        place += memory_.keys[other] < key + (other < index ? 1 : 0) ? 1 : 0;
      }
      order[place] = index;
    });
    __syncthreads();
  }

  const Team team_ = Team::block();
  const BlockMemory& memory_;
  const Ring& ring_;
  const map::Plan& plan_;
  int dimensions_;
};

}  // namespace sofm::gpu
