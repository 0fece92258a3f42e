// Iterated local search, a warp for each start of each region.

#include "cuda/base/launch.cuh"
#include "cuda/search/costs.cuh"
#include "cuda/search/kick.cuh"

namespace sofm::gpu {
namespace {

constexpr int warps_per_block = 4;
/// With their shared memory, 16 warps then fit on a multiprocessor of compute capability 8.6.
constexpr int blocks_per_multiprocessor = 4;

/// Of the edges that may change.
template <class Tour>
__device__ int mean_cost(const Tour& tour) {
  int sum = 0;
  Team::warp().for_each(tour.size(), [&](int position) {
    const int node = tour.at(position);
    const int next = tour.at(position + 1);
    sum += tour.is_fixed(node, next) ? 0 : tour.cost(tour.place(node), tour.place(next));
  });
  return warp_sum(sum) / tour.size();
}

/// Leaves the best tour that it met, and returns its gain. A longer tour is kept too if it is
/// within a threshold of the best (G. Dueck and T. Scheuer, "Threshold accepting", 1990), which
/// falls to 0 from one and a half edges. That took a seventh off the gap.
template <class Tour>
__device__ int iterate(const Tour& tour, Chain& chain, int kicks, std::uint64_t seed) {
  const LinKernighan<Tour> search(tour, chain);
  typename Tour::Snapshot best = tour.snapshot();
  tour.keep(best);
  const int threshold_step = mean_cost(tour) * 3 / 2 / max(kicks, 1);
  int best_gain = 0;
  int excess = 0;
  // The first round is the descent. One loop for both keeps one copy of the search in the cache.
#pragma unroll 1
  for (int round = 0; round <= kicks; ++round) {
    const int kicked = round > 0 ? double_bridge(tour, mix_bits(seed + round)) : 0;
    const int gain = search.descend(kicked, round > 0);
    if (gain < 0 && excess - gain > threshold_step * (kicks - round)) {
      tour.undo();
      continue;
    }
    tour.keep(tour.snapshot());
    excess -= gain;
    if (excess > 0) continue;
    best_gain -= excess;
    excess = 0;
    best = tour.snapshot();
  }
  tour.keep(best);
  tour.undo();
  return best_gain;
}

/// The warps from `first_task` on take the instances' tasks in turn, `tasks` for each.
template <class Costs>
__global__ void __launch_bounds__(warps_per_block* warp_size, blocks_per_multiprocessor)
    search_region(__grid_constant__ const Pass pass, int tasks, std::int64_t first_task,
                  const volatile int* stop_flag) {
  using Tour = WarpTour<Costs>;
  __shared__ typename Tour::Memory tours[warps_per_block];
  __shared__ Chain chains[warps_per_block];
  static_assert(blocks_per_multiprocessor * (sizeof tours + sizeof chains + 1024) <= 100 << 10);

  const int warp = static_cast<int>(threadIdx.x) / warp_size;
  const std::int64_t task = first_task + std::int64_t{blockIdx.x} * warps_per_block + warp;
  const auto instance = static_cast<int>(task / tasks);
  const auto own_task = static_cast<int>(task % tasks);
  const int cities = instance < pass.instances.count ? pass.size_of(instance) : 0;
  const Schedule schedule(cities, pass.effort);
  const int region = own_task / schedule.starts();
  const int start = own_task % schedule.starts();
  if (region >= schedule.regions()) return;

  const bool rests = pass.is_coarse && region >= schedule.coarse_regions(pass.number);
  // The flag lies in the host's memory, so one lane reads it once.
  const bool works = !rests && !any_lane(lane() == 0 && stop_flag != nullptr && *stop_flag != 0);
  const SearchMemory memory = pass.memory.at(instance);
  const int begin = schedule.begin(region);
  const int size = schedule.size(region);
  const Tour tour(tours[warp], Costs(pass, memory, memory.regions[region]), memory, begin, size,
                  works && (pass.is_coarse || schedule.descends(pass.number)));
  const int kicks =
      pass.is_coarse ? schedule.coarse_kicks(size, pass.number) : schedule.kicks(size, pass.number);
  const int gain = iterate(tour, chains[warp], works ? kicks : 0, pass.draw(2 + own_task));

  // From node 0, and away from the detour that leads back to the last node.
  if (lane() == 0) memory.gains[region * memory.starts + start] = gain;
  std::uint8_t* solution = memory.solutions + static_cast<std::size_t>(start) * memory.room + begin;
  const int first = tour.position(0);
  const int direction = tour.at(first + 1) == size - 1 ? -1 : 1;
  Team::warp().for_each(size,
                        [&](int place) { solution[place] = tour.at(first + direction * place); });
}

}  // namespace

void search_regions(const Pass& pass, Queue& queue) {
  const Schedule schedule(pass.instances.largest, pass.effort);
  const int tasks = schedule.most_tasks();
  const auto kernel = pass.is_planar() ? search_region<PlanarCosts> : search_region<GeneralCosts>;
  // A task has at most about 64 kicks, or their worth in a descent.
  const double operations = 64 * 20e3 * warp_size * (pass.is_planar() ? 1 : pass.memory.dimensions);
  for_launches(std::int64_t{tasks} * pass.instances.count, operations, warps_per_block, queue,
               [&](std::int64_t first, int count, bool /*is_stopped*/) {
                 launch(kernel, grid_of_warps(count, warps_per_block), queue.stream(), pass, tasks,
                        first, queue.stop_flag());
               });
}

void load_search_kernels() {
  load(search_region<PlanarCosts>, search_region<GeneralCosts>);
}

}  // namespace sofm::gpu
