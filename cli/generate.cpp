#include "cli/generate.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <random>
#include <string>
#include <vector>

namespace sofm::cli {
namespace {

// The standard fixes this engine's numbers, but not those of its distributions.
using Engine = std::mt19937_64;

double unit(Engine& engine) {
  return static_cast<double>(engine() >> 11) * 0x1p-53;
}

std::vector<double> uniform(std::size_t count, Engine& engine) {
  std::vector<double> coordinates(2 * count);
  for (double& coordinate : coordinates) coordinate = std::floor(unit(engine) * generated_side);
  return coordinates;
}

std::vector<double> clustered(std::size_t count, Engine& engine) {
  const std::size_t clusters = (count + 99) / 100;
  const std::vector<double> centres = uniform(clusters, engine);
  const double deviation =
      generated_side / std::sqrt(std::max<double>(100, static_cast<double>(count)));
  const auto inside = [](double coordinate) {
    return coordinate >= 0 && coordinate < generated_side;
  };
  std::vector<double> coordinates;
  coordinates.reserve(2 * count);
  while (coordinates.size() < 2 * count) {
    const std::size_t cluster = engine() % clusters;
    const double radius = deviation * std::sqrt(-2 * std::log(1 - unit(engine)));
    const double angle = 2 * std::numbers::pi * unit(engine);
    const double x = std::floor(centres[2 * cluster] + radius * std::cos(angle));
    const double y = std::floor(centres[2 * cluster + 1] + radius * std::sin(angle));
    if (inside(x) && inside(y)) coordinates.insert(coordinates.end(), {x, y});
  }
  return coordinates;
}

std::vector<double> grid(std::size_t count, Engine& engine) {
  const auto columns = static_cast<std::size_t>(std::ceil(std::sqrt(count)));
  const std::size_t spacing = generated_side / columns;
  std::vector<double> coordinates(2 * count);
  for (std::size_t city = 0; city < count; ++city) {
    const std::size_t row = city / columns;
    const std::size_t place = engine() % (city + 1);
    coordinates[2 * city] = coordinates[2 * place];
    coordinates[2 * city + 1] = coordinates[2 * place + 1];
    coordinates[2 * place] = static_cast<double>(city % columns * spacing);
    coordinates[2 * place + 1] = static_cast<double>(row * spacing);
  }
  return coordinates;
}

}  // namespace

std::string_view to_string(Distribution distribution) {
  if (distribution == Distribution::uniform) return "uniform";
  return distribution == Distribution::clustered ? "clustered" : "grid";
}

Instance generate(Distribution distribution, int count, std::uint64_t seed) {
  auto* place = uniform;
  if (distribution == Distribution::clustered) place = clustered;
  if (distribution == Distribution::grid) place = grid;
  Engine engine(seed);
  Instance instance =
      Instance::from_coordinates(place(count, engine), 2, Metric::rounded_euclidean);
  instance.set_name(std::string(to_string(distribution)) + std::to_string(count));
  return instance;
}

}  // namespace sofm::cli
