#pragma once

#include <vector>

namespace sofm::bench {

struct Summary {
  double least = 0;
  double median = 0;
  double most = 0;
  double mean = 0;
  /// The sample's standard deviation; 0 for one value.
  double deviation = 0;
};

/// `samples` must not be empty.
Summary summarize(std::vector<double> samples);

/// How far `length` lies above `reference`, in percent.
double gap_percent(double length, double reference);

}  // namespace sofm::bench
