#include "cpu/search/candidates/box_tree.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace sofm::search {

BoxTree::BoxTree(Points points) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const std::size_t dimensions = points.dimensions;
  // Encloses `count` boxes, `size` at a time. An odd one out gets an empty sibling, infinitely far.
  const auto enclose = [&](int count, int size, const double* lows, const double* highs,
                           std::size_t stride) {
    const int boxes = (count + size - 1) / size;
    std::vector<double> level((boxes + boxes % 2) * (2 * dimensions));
    for (std::size_t box = 0; box < level.size(); box += 2 * dimensions) {
      std::fill_n(&level[box], dimensions, infinity);
      std::fill_n(&level[box + dimensions], dimensions, -infinity);
    }
    for (int member = 0; member < count; ++member) {
      double* box = &level[member / size * (2 * dimensions)];
      for (std::size_t axis = 0; axis < dimensions; ++axis) {
        box[axis] = std::min(box[axis], lows[member * stride + axis]);
        box[dimensions + axis] = std::max(box[dimensions + axis], highs[member * stride + axis]);
      }
    }
    levels.push_back(std::move(level));
    return boxes;
  };
  int boxes = enclose(points.count, leaf_size, points[0], points[0], dimensions);
  while (boxes > 1) {
    const double* below = levels.back().data();
    boxes = enclose(boxes, 2, below, below + dimensions, 2 * dimensions);
  }
}

}  // namespace sofm::search
