#pragma once

#include <vector>

namespace sofm::bench {

/// An axis's range, widened to round numbers.
class Scale {
 public:
  /// `values` must be finite, and positive on a logarithmic scale.
  Scale(const std::vector<double>& values, bool logarithmic);

  /// From 0 at the low end to 1 at the high end.
  [[nodiscard]] double fraction(double value) const;
  /// The values to label, both ends among them.
  [[nodiscard]] std::vector<double> ticks() const;

 private:
  bool logarithmic_;
  // In powers of ten on a logarithmic scale.
  double step_ = 1;
  double low_ = 0;
  double high_ = 1;
};

}  // namespace sofm::bench
