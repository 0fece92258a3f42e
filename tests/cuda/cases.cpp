#include "tests/cuda/cases.hpp"

#include <cmath>
#include <numbers>
#include <utility>

#include "cpu/map/train.hpp"
#include "tests/support/instances.hpp"

namespace sofm::test {

std::vector<Shape> awkward_shapes(int cities) {
  const std::vector<double> random = random_coordinates(cities, 2, 7);
  std::vector<Shape> shapes;
  const auto add = [&](const char* name, const auto& place) {
    shapes.push_back({name, {}});
    for (int city = 0; city < cities; ++city) {
      const std::pair<double, double> point = place(city);
      shapes.back().coordinates.push_back(point.first);
      shapes.back().coordinates.push_back(point.second);
    }
  };
  const auto scattered = [&](int city, double scale) {
    return std::pair(scale * random[2 * city], scale * random[2 * city + 1]);
  };
  add("one-place", [](int /*city*/) { return std::pair(3.0, -4.0); });
  add("five-places", [&](int city) { return scattered(city % 5, 1); });
  add("pairs", [&](int city) { return scattered(city / 2, 1); });
  add("line", [&](int city) { return std::pair(random[city], -2 * random[city]); });
  add("lattice", [](int city) { return std::pair(city % 17, city / 17); });
  add("circle", [&](int city) {
    const double angle = 2 * std::numbers::pi * city / cities;
    return city == 0 ? std::pair(0.0, 0.0) : std::pair(std::cos(angle), std::sin(angle));
  });
  add("outlier", [&](int city) { return scattered(city, city == 3 ? 1e7 : 1); });
  add("beyond-precision", [&](int city) { return scattered(city, city == 3 ? 1e10 : 1); });
  add("tiny", [&](int city) { return scattered(city, 1e-300); });
  add("huge", [&](int city) { return scattered(city, -1e290); });
  return shapes;
}

std::vector<double> random_places(int count, std::uint64_t seed) {
  std::vector<double> places = random_coordinates(count, 2, seed, 1);
  for (std::size_t index = 0; index < places.size(); ++index) {
    places[index] = (places[index] - 0.5) * (index % 2 == 0 ? 178 : 358);
  }
  return places;
}

Options quick_map(int rings) {
  Options options;
  options.method = Method::sofm;
  options.backend = Backend::cpu;
  options.threads = 1;
  options.map.rings = rings;
  options.map.growth = 0.25;
  options.map.temperature = 5;
  options.map.cooling = 0.7;
  return options;
}

map::Trained reference_map(const std::vector<double>& coordinates, int dimensions,
                           const Options& options) {
  Control control(options);
  const int count = static_cast<int>(coordinates.size()) / dimensions;
  return map::train_on_cpu({coordinates.data(), count, dimensions}, options, control,
                           map::scalar_kernels());
}

}  // namespace sofm::test
