#pragma once

#include <cmath>
#include <cstddef>
#include <optional>

#include <sofm/instance.hpp>

namespace sofm::io {

/// In degrees, with the longitude from -180 to 180.
struct Place {
  double latitude = 0;
  double longitude = 0;
};

/// An angle of a spherical metric in degrees; TSPLIB's GEO writes minutes after the point.
inline double to_degrees(Metric metric, double angle) {
  return metric == Metric::geo ? angle + (angle - std::trunc(angle)) * 2 / 3 : angle;
}

inline Place place_of(const Instance& instance, City city) {
  const double* const angles = &instance.coordinates()[std::size_t{2} * city];
  return {to_degrees(instance.metric(), angles[0]),
          std::remainder(to_degrees(instance.metric(), angles[1]), 360)};
}

/// Where the shorter way between two places leaves the map at 180 degrees east or west.
inline std::optional<Place> exit_from_map(Place from, Place to) {
  if (std::abs(to.longitude - from.longitude) <= 180) return std::nullopt;
  const double edge = std::copysign(180, from.longitude);
  const double way = to.longitude + 2 * edge - from.longitude;
  const double share = way == 0 ? 0 : (edge - from.longitude) / way;
  return Place{from.latitude + share * (to.latitude - from.latitude), edge};
}

}  // namespace sofm::io
