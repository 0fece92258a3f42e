#include "cpu/io/tsplib/doubts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cpu/io/tsplib/keywords.hpp"
#include "cpu/problem/distance.hpp"

namespace sofm::io {
namespace {

constexpr int most_sampled = 1000;

/// Evenly picked coordinates on one axis.
std::vector<double> sample_axis(const Instance& instance, int axis) {
  std::vector<double> values;
  for (City city = 0; city < instance.size(); city += 1 + instance.size() / most_sampled)
    values.push_back(
        instance.coordinates()[static_cast<std::size_t>(city) * instance.dimensions() + axis]);
  return values;
}

/// Whether neighbours would lie less than half a unit apart if the cities were spread evenly.
bool is_rounded_away(const Instance& instance) {
  double extent = 0;
  bool has_fractions = false;
  for (int axis = 0; axis < instance.dimensions(); ++axis) {
    std::vector<double> values = sample_axis(instance, axis);
    std::ranges::sort(values);
    const std::size_t outliers = values.size() / 20;
    extent = std::max(extent, values[values.size() - 1 - outliers] - values[outliers]);
    has_fractions |=
        std::ranges::any_of(values, [](double value) { return value != std::floor(value); });
  }
  return has_fractions && extent < 0.7 * std::pow(instance.size(), 1.0 / instance.dimensions());
}

}  // namespace

std::vector<std::string> doubts_of_metric(const Instance& instance) {
  const Metric metric = instance.metric();
  const std::string type = name_of({metric, instance.dimensions()}).value_or("");
  if (!is_spherical(metric)) {
    if (instance.size() < 3 || !is_rounded_away(instance)) return {};
    return {
        fmt::format("{} rounds distances to whole numbers, and most edges here to 0 or 1; give "
                    "--metric {}, or scale the coordinates up.",
                    type,
                    is_manhattan(metric)   ? "manhattan"
                    : is_chebyshev(metric) ? "chebyshev"
                                           : "euclidean")};
  }
  std::size_t beyond_globe = 0;
  std::size_t beyond_minutes = 0;
  std::size_t cities = 0;
  for (const int axis : {0, 1}) {
    const std::vector<double> angles = sample_axis(instance, axis);
    cities = angles.size();
    for (const double angle : angles) {
      beyond_globe += std::abs(angle) > (axis == 0 ? 90 : 360) ? 1 : 0;
      beyond_minutes += std::abs(angle - std::trunc(angle)) > 0.605 ? 1 : 0;
    }
  }
  if (beyond_globe > 0) {
    return {
        fmt::format("{} takes a latitude and then a longitude, but some of these are no places; "
                    "for points in a plane give --metric euclidean.",
                    type)};
  }
  // Of decimal degrees, two in five would be that high.
  if (metric == Metric::geo && beyond_minutes > 2 * cities / 5) {
    return {
        "GEO takes minutes after the point, but many here are above 60; for decimal degrees state "
        "GEOM."};
  }
  return {};
}

}  // namespace sofm::io
