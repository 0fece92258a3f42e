#pragma once

#include <string>
#include <vector>

#include <sofm/options.hpp>

#include "cpu/map/plan.hpp"

namespace sofm::test {

struct Shape {
  std::string name;
  /// In the plane.
  std::vector<double> coordinates;
};

/// Inputs that are full of ties or hard to prune: duplicates, a line, a circle, a far outlier...
std::vector<Shape> awkward_shapes(int cities);

/// Latitudes and longitudes from all over the globe.
std::vector<double> random_places(int count, std::uint64_t seed);

/// The map alone, with few epochs: an emulated kernel is slow.
Options quick_map(int rings = 1);
inline constexpr double few_kicks_per_city = 0.05;

/// What the scalar CPU path makes of the points.
map::Trained reference_map(const std::vector<double>& coordinates, int dimensions,
                           const Options& options);

}  // namespace sofm::test
