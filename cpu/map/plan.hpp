#pragma once

// What to train and what comes of it, the same for every back end.

#include <cstdint>
#include <limits>

#include <sofm/options.hpp>

#include "cpu/map/paper_rule.hpp"
#include "cpu/map/tuned_rule.hpp"

namespace sofm::map {

/// The size of the finished ring.
SOFM_HOST_DEVICE inline int final_neurons(int cities, double neurons_per_city) {
  const auto neurons = static_cast<int>(std::ceil(cities * neurons_per_city));
  return neurons > Growth::first_neurons ? neurons : Growth::first_neurons;
}

/// Small instances can afford slow growth and many rings, and gain most from them.
SOFM_HOST_DEVICE inline double default_growth(int cities) {
  const double rate = 0.03 + cities * 3e-7;
  return rate < 0.1 ? rate : 0.1;
}

SOFM_HOST_DEVICE inline int default_rings(int cities) {
  const int rings = 16'000 / cities;
  return rings < 1 ? 1 : rings > 16 ? 16 : rings;
}

/// Of a ring that a search follows: a slower one gives a shorter start, but no shorter end.
inline constexpr double quick_growth = 0.25;

/// MapParameters with every choice made.
struct Plan {
  bool paper = false;
  int cities = 0;
  int neurons = 0;
  /// The ring with the least sum of fixed_length() over its tour's edges wins, or the first such.
  int rings = 1;
  std::uint64_t seed = 0;
  double radius = 0;
  double growth_rate = 0;
  double sigma0 = 0;
  double temperature = 0;
  double cooling = 0;
  /// Paper form: the epoch that is the last at the latest.
  std::int64_t epoch_limit = std::numeric_limits<int>::max();

  /// What the options ask for; 0 leaves the choice to the number of cities.
  struct Requested {
    double neurons_per_city = 0;
    double growth_rate = 0;
    int rings = 0;
  } requested;

  /// The plan that the same options give for another number of cities.
  [[nodiscard]] SOFM_HOST_DEVICE Plan for_cities(int count) const {
    Plan plan = *this;
    plan.cities = count;
    plan.neurons = final_neurons(count, requested.neurons_per_city);
    plan.growth_rate = requested.growth_rate > 0 ? requested.growth_rate : default_growth(count);
    plan.rings = requested.rings > 0 ? requested.rings : default_rings(count);
    return plan;
  }

  [[nodiscard]] SOFM_HOST_DEVICE Growth growth() const { return {cities, neurons, growth_rate}; }
  [[nodiscard]] SOFM_HOST_DEVICE Annealing annealing() const {
    return {neurons, sigma0, temperature, cooling};
  }
};

inline bool is_map(Method method) {
  return method == Method::sofm || method == Method::kohonen;
}

inline bool wants_finish(const Options& options) {
  return options.finish || (options.method == Method::sofm && options.kicks_per_city);
}

/// Throws InputError if one is out of range.
void check_parameters(const MapParameters& map);

/// For Method::sofm and Method::kohonen, Options::iterations are the paper form's epochs and the
/// tuned form's rings. For other methods the map is only a start: tuned, and one ring by default.
/// So it is with Options::finish.
Plan make_plan(int cities, const Options& options);

/// Seconds spent in each part of a solve, summed over the rings.
struct PhaseTimes {
  double upload = 0;
  /// Scaling the cities and sorting them along the curve.
  double prepare = 0;
  double winners = 0;
  double update = 0;
  /// Ordering the cities by winner.
  double order = 0;
  double download = 0;
};

struct Trained {
  Tour tour;
  /// Of the ring that won.
  int epochs = 0;
  PhaseTimes times;
};

}  // namespace sofm::map
