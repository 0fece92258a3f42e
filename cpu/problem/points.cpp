#include "cpu/problem/points.hpp"

#include <algorithm>

#include "cpu/problem/distance.hpp"

namespace sofm {

double Bounds::span() const {
  return manhattan_distance(low.data(), high.data(), static_cast<int>(low.size()));
}

Bounds bounds_of(Points points) {
  Bounds bounds{{points[0], points[1]}, {points[0], points[1]}};
  for (int index = 1; index < points.count; ++index) {
    for (int axis = 0; axis < points.dimensions; ++axis) {
      bounds.low[axis] = std::min(bounds.low[axis], points[index][axis]);
      bounds.high[axis] = std::max(bounds.high[axis], points[index][axis]);
    }
  }
  return bounds;
}

Embedding::Embedding(const Instance& instance)
    : points_{instance.coordinates().data(), instance.size(), instance.dimensions()} {
  if (!is_spherical(instance.metric())) return;
  on_sphere_.resize(std::size_t{3} * points_.count);
  for (City city = 0; city < points_.count; ++city) {
    to_unit_sphere(instance.metric(), points_[city], &on_sphere_[std::size_t{3} * city]);
  }
  points_ = {on_sphere_.data(), points_.count, 3};
}

}  // namespace sofm
