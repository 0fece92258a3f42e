#include "cuda/map/grid_map.hpp"

#include <algorithm>

namespace sofm::gpu {
namespace {

/// One ring of this many coordinates fills a device, and more would only take memory.
constexpr int busy_coordinates = 1 << 20;
/// One tile of the search over all pairs, for which a tree does not pay.
constexpr int few_neurons = 128;

int rings_side_by_side(const map::Plan& plan, int dimensions) {
  return std::clamp(busy_coordinates / plan.cities / dimensions, 1,
                    std::min(plan.rings, Group::most_rings));
}

}  // namespace

GridMap::GridMap(Arena& arena, const map::Plan& plan, int dimensions)
    : plan_(plan),
      dimensions_(dimensions),
      side_by_side_(rings_side_by_side(plan, dimensions)),
      frame_(arena, dimensions),
      cities_{arena.take_planes<float>(padded(plan.cities), dimensions), plan.cities, dimensions},
      city_at_(arena.take<int>(plan.cities)),
      progress_(arena.take<Progress>(1)),
      contest_(arena.take<Contest>(1)),
      ring_(arena, plan, dimensions, side_by_side_) {
  // The sorts come before and after the training, and borrow its memory.
  Arena before = arena;
  Arena after = arena;
  curve_sorter_ = Sorter(before, plan.cities);
  ring_sorter_ = Sorter(after, side_by_side_ * plan.cities);
  ring_.take_scratch(arena, dimensions, side_by_side_);
  if (plan.paper) {
    weights_ = {arena.take<float>(plan.neurons), arena.take<float>(plan.neurons)};
  } else {
    sample_ = arena.take_planes<float>(padded(groups(plan.cities, 2)), dimensions);
    scanner_ = Scanner(arena, side_by_side_ * Ring::count_stride(plan.neurons));
  }
  arena.join(before);
  arena.join(after);
}

void GridMap::enqueue(const Source& points, const MapOutput& output, Queue& queue) const {
  queue.begin(Phase::prepare);
  prepare_cities(points, frame_, curve_sorter_, city_at_, cities_, output.status, queue.stream());
  Group group{ring_, 0, 0, progress_, queue.stop_flag()};
  do {
    group.rings = std::min(side_by_side_, plan_.rings - group.first);
    if (plan_.paper) {
      train_paper(group, queue);
    } else {
      train_tuned(group, queue);
    }
    queue.begin(Phase::order);
    keep_best_tour(cities_, city_at_, plan_, group, ring_sorter_, contest_, output, queue.stream());
    group.first += group.rings;
  } while (group.first < plan_.rings && !queue.should_stop());
}

void GridMap::train_tuned(const Group& group, Queue& queue) const {
  cudaStream_t stream = queue.stream();
  start_on_circles(frame_, plan_, map::Growth::first_neurons, group, stream);
  Epoch previous;
  for (map::Growth growth = plan_.growth();; growth.advance()) {
    const Epoch epoch = Epoch::of(growth);
    const Cities sample{epoch.sample_shift > 0 ? sample_ : cities_.planes, epoch.samples,
                        dimensions_};
    queue.begin(Phase::winners);
    begin_tuned_epoch(cities_, sample, previous, epoch, group, stream);
    if (epoch.neurons <= few_neurons || dimensions_ > BoxTree::most_dimensions) {
      find_all_pairs_winners(sample, epoch.neurons, group, stream);
    } else {
      find_pruned_winners(sample, epoch.neurons, group, stream);
    }
    if (growth.is_last() || queue.should_stop()) return;

    queue.begin(Phase::update);
    move_and_grow(dimensions_, growth, plan_.seed, group, scanner_, stream);
    previous = epoch;
  }
}

void GridMap::train_paper(const Group& group, Queue& queue) const {
  cudaStream_t stream = queue.stream();
  start_on_circles(frame_, plan_, plan_.neurons, group, stream);
  Epoch epoch{1, plan_.neurons, plan_.cities, 0, plan_.neurons};
  for (map::Annealing annealing = plan_.annealing();; annealing.advance(), ++epoch.number) {
    queue.begin(Phase::winners);
    find_all_pairs_winners(cities_, plan_.neurons, group, stream);
    queue.begin(Phase::update);
    weigh_paper_epoch(dimensions_, epoch, annealing, group, weights_, stream);
    if (annealing.is_last() || epoch.number >= plan_.epoch_limit || queue.should_stop()) return;
    move_to_centres_of_gravity(dimensions_, plan_.neurons, annealing, group, weights_, stream);
  }
}

}  // namespace sofm::gpu
