#include "cpu/map/plan.hpp"

#include <algorithm>

namespace sofm::map {

Plan make_plan(int cities, const Options& options) {
  const MapParameters& map = options.map;
  const bool alone = options.method == Method::sofm || options.method == Method::kohonen;
  Plan plan;
  plan.paper = options.method == Method::kohonen || (alone && options.paper);
  plan.cities = cities;
  plan.neurons = final_neurons(cities, map.neurons_per_city.value_or(plan.paper ? 2 : 1.3));
  plan.seed = options.seed;
  plan.radius = map.radius;
  plan.growth_rate = map.growth.value_or(default_growth(cities));
  plan.sigma0 = map.sigma0;
  plan.temperature = map.temperature;
  plan.cooling = map.cooling;
  if (!plan.paper) plan.rings = map.rings.value_or(alone ? default_rings(cities) : 1);
  if (alone && options.iterations) {
    const std::int64_t count = std::clamp<std::int64_t>(*options.iterations, 1, plan.epoch_limit);
    if (plan.paper) {
      plan.epoch_limit = count;
    } else if (!map.rings) {
      plan.rings = static_cast<int>(count);
    }
  }
  return plan;
}

}  // namespace sofm::map
