#pragma once

#include <optional>

namespace sofm::methods {

/// Making a tour and breeding it, for each node.
inline constexpr double tour_microseconds = 9;

/// Of populations of whole tours, the winners that are kept to be bred with each other.
inline constexpr int most_winners = 24;

/// What there is to spend on a population.
struct Means {
  int nodes = 0;
  int threads = 1;
  /// Whether parts have short borders, as those of points in few dimensions do.
  bool divisible = false;
  /// The most tours that one population should have.
  int largest = 400;
  double bytes = 0;
  /// For each node: the work that is allowed in all, and that which one thread has time for. Either
  /// may be infinite.
  double microseconds = 0;
  double microseconds_of_one = 0;
  /// Of the largest population so far; its tour is the one that parts take their borders from.
  int tours_before = 0;
};

/// One population of whole tours that all builders share, or one for each part of the tour, with a
/// builder each.
struct PopulationPlan {
  /// How many should fit in the time, and the most that may be made if more do.
  double tours = 0;
  int most_tours = 0;
  /// The threads that may hold a search's memory at once.
  int builders = 1;
  /// 0 for whole tours.
  int part_size = 0;
  /// If positive, a smaller population should first take this share, for the sake of the borders.
  double share_for_borders = 0;
};

/// The plan that promises the shortest tour; none if kicks would do better.
std::optional<PopulationPlan> plan_population(const Means& means);

}  // namespace sofm::methods
