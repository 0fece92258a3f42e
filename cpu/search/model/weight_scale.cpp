#include "cpu/search/model/weight_scale.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "cpu/base/disjoint_sets.hpp"

namespace sofm::search {
namespace {

/// The least and the most of some magnitudes.
struct Span {
  double least = std::numeric_limits<double>::infinity();
  double most = 0;

  void add(double size) {
    least = std::min(least, size);
    most = std::max(most, size);
  }
};

/// Calls `visit(row, column, weight)`, and returns false if Control stopped that.
template <class Visit>
bool scan_weights(const Instance& matrix, Control& control, const Visit& visit) {
  // About a tenth of a millisecond.
  const int rows_per_clock_reading = (1 << 16) / matrix.size() + 1;
  const double* weight = matrix.weights().data();
  for (int row = 0; row < matrix.size(); ++row) {
    if (row > 0 && row % rows_per_clock_reading == 0 && control.should_stop()) return false;
    for (int column = 0; column < matrix.size(); ++column) visit(row, column, *weight++);
  }
  return true;
}

/// Whether the weights up to `dearest` join half of the cities. If not, they are no more than the
/// noise between twins, and the larger ones are the ordinary ones.
bool joins_half(const Instance& matrix, double dearest, Control& control) {
  DisjointSets sets(matrix.size());
  scan_weights(matrix, control, [&](int row, int column, double weight) {
    if (weight <= dearest && weight != 0) sets.unite(row, column);
  });
  std::vector<int> members(matrix.size());
  for (City city = 0; city < matrix.size(); ++city) ++members[sets.find(city)];
  return 2 * std::ranges::max(members) >= matrix.size();
}

}  // namespace

std::optional<WeightScale> scale_of_weights(const Instance& matrix, Control& control) {
  Span all;
  double lowest = 0;
  bool has_infinite = false;
  const auto add = [&](int /*row*/, int /*column*/, double weight) {
    const double size = std::abs(weight);
    lowest = std::min(lowest, weight);
    if ((size >= all.least && size <= all.most) || size == 0) return;
    if (std::isinf(size)) {
      has_infinite = true;
    } else {
      all.add(size);
    }
  };
  if (!scan_weights(matrix, control, add)) return std::nullopt;
  const WeightScale plain{.dearest = all.most > 0 ? all.most : 1, .has_infinite = has_infinite};
  const double far_above = 1e6 * matrix.size();
  if (all.most <= far_above * all.least) return plain;

  constexpr int fraction_bits = 52;
  std::vector<Span> by_exponent(1 << 11);
  const auto sort_in = [&](int /*row*/, int /*column*/, double weight) {
    const double size = std::abs(weight);
    if (size > 0 && size <= all.most)
      by_exponent[std::bit_cast<std::uint64_t>(size) >> fraction_bits].add(size);
  };
  if (!scan_weights(matrix, control, sort_in)) return std::nullopt;
  double below = 0;
  for (const auto [least, most] : by_exponent) {
    if (most == 0) continue;
    // Pricing several apart loses their differences, so that is done only where the rest would be
    // left with too few bits.
    const bool would_drown = all.most * matrix.size() > 0x1p36 * below;
    if (below > 0 && least > far_above * below && -lowest < least &&
        (least == all.most || (would_drown && joins_half(matrix, below, control))))
      return WeightScale{below, least, all.most, has_infinite};
    below = most;
  }
  return plain;
}

}  // namespace sofm::search
