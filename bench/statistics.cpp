#include "bench/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sofm::bench {

Summary summarize(std::vector<double> samples) {
  std::ranges::sort(samples);
  const std::size_t count = samples.size();
  const auto size = static_cast<double>(count);
  const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / size;
  double squares = 0;
  for (const double sample : samples) squares += (sample - mean) * (sample - mean);
  return {.least = samples.front(),
          .median = std::midpoint(samples[(count - 1) / 2], samples[count / 2]),
          .most = samples.back(),
          .mean = mean,
          .deviation = count > 1 ? std::sqrt(squares / (size - 1)) : 0};
}

double gap_percent(double length, double reference) {
  return length == reference ? 0 : 100 * (length - reference) / std::abs(reference);
}

}  // namespace sofm::bench
