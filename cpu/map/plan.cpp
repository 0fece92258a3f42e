#include "cpu/map/plan.hpp"

#include <algorithm>

#include "cpu/base/range.hpp"

namespace sofm::map {

void check_parameters(const MapParameters& map) {
  constexpr Range fraction{"above 0 and at most 1", Range::above_zero, 1};
  constexpr Range proper_fraction{"above 0 and below 1", Range::above_zero, Range::below_one};
  Range{"from 1 to 3", 1, 3}.check("neurons per city", map.neurons_per_city);
  fraction.check("the radius", map.radius);
  fraction.check("sigma0", map.sigma0);
  positive.check("the temperature", map.temperature);
  proper_fraction.check("the cooling factor", map.cooling);
  Range{"from 0.001 to 1", 0.001, 1}.check("the growth", map.growth);
  positive.check("the number of rings", map.rings);
  fraction.check("the learning rate", map.learning_rate);
}

Plan make_plan(int cities, const Options& options) {
  const MapParameters& map = options.map;
  const bool alone = is_map(options.method);
  Plan plan;
  plan.paper = options.method == Method::kohonen || (alone && options.paper);
  plan.requested.neurons_per_city = map.neurons_per_city.value_or(plan.paper ? 2 : 1.3);
  plan.requested.growth_rate = map.growth.value_or(wants_finish(options) ? quick_growth : 0);
  plan.requested.rings =
      plan.paper ? 1 : map.rings.value_or(alone && !wants_finish(options) ? 0 : 1);
  plan.seed = options.seed;
  plan.radius = map.radius;
  plan.sigma0 = map.sigma0;
  plan.temperature = map.temperature;
  plan.cooling = map.cooling;
  if (alone && options.iterations) {
    const std::int64_t count = std::clamp<std::int64_t>(*options.iterations, 1, plan.epoch_limit);
    if (plan.paper) {
      plan.epoch_limit = count;
    } else if (!map.rings) {
      plan.requested.rings = static_cast<int>(count);
    }
  }
  return plan.for_cities(cities);
}

}  // namespace sofm::map
