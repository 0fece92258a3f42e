#pragma once

#include <limits>

namespace sofm::bound {

/// What a step of a proof may spend. Counted work makes a run repeatable.
struct Allowance {
  /// The work of each thread, in microseconds of a nominal core.
  double microseconds = std::numeric_limits<double>::infinity();
  /// On Control's clock.
  double until = std::numeric_limits<double>::infinity();
};

}  // namespace sofm::bound
