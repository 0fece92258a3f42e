#pragma once

#include <optional>

#include <sofm/instance.hpp>

#include "cpu/base/control.hpp"

namespace sofm::search {

/// People write 1e30 or the largest integer for "no road", and not always the same one. Scaled with
/// the rest, such huge weights would round those to 0, so they are priced apart.
struct WeightScale {
  /// The largest magnitude among the ordinary weights.
  double dearest = 0;
  /// The least and the most of the huge ones; 0 if there are none.
  double least_huge = 0;
  double most_huge = 0;
  bool has_infinite = false;
};

/// Nothing if Control stops it. A small matrix is always scanned whole.
std::optional<WeightScale> scale_of_weights(const Instance& matrix, Control& control);

}  // namespace sofm::search
