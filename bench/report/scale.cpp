#include "bench/report/scale.hpp"

#include <algorithm>
#include <cmath>

namespace sofm::bench {
namespace {

constexpr double most_steps = 5;

/// The least of 1, 2 and 5 times a power of ten that is at least `step`.
double round_step(double step) {
  const double power = std::pow(10, std::floor(std::log10(step)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= step) return factor * power;
  }
  return 10 * power;
}

}  // namespace

Scale::Scale(const std::vector<double>& values, bool logarithmic) : logarithmic_(logarithmic) {
  if (values.empty()) return;
  const auto [least, most] = std::ranges::minmax(values);
  const double low = logarithmic ? std::log10(least) : std::min(least, 0.0);
  const double high = logarithmic ? std::log10(most) : std::max(most, 0.0);
  if (high > low) {
    const double step = (high - low) / most_steps;
    step_ = logarithmic ? std::ceil(step) : round_step(step);
  }
  low_ = std::floor(low / step_) * step_;
  high_ = std::max(std::ceil(high / step_) * step_, low_ + step_);
}

double Scale::fraction(double value) const {
  return ((logarithmic_ ? std::log10(value) : value) - low_) / (high_ - low_);
}

std::vector<double> Scale::ticks() const {
  std::vector<double> ticks;
  for (long step = std::lround(low_ / step_); step <= std::lround(high_ / step_); ++step) {
    const double place = static_cast<double>(step) * step_;
    ticks.push_back(logarithmic_ ? std::pow(10, place) : place);
  }
  return ticks;
}

}  // namespace sofm::bench
