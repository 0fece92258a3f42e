#pragma once

#include <string>
#include <vector>

#include "bench/report/report.hpp"

namespace sofm::bench {

/// One solver's runs on one instance within one budget: a sample for each seed that did not fail.
struct Trial {
  std::string solver;
  int threads = 1;
  double budget = 0;
  std::vector<double> lengths;
  std::vector<double> seconds;
  std::vector<double> cpu_seconds;
};

/// Every instance has the same trials in the same order.
struct InstanceTrials {
  std::string name;
  int cities = 0;
  /// The length that gaps are counted from, and what it is.
  double reference = 0;
  std::string reference_kind;
  std::vector<Trial> trials;
};

/// Adds the gaps of each instance and their means, as tables and as charts against time.
void report_gaps(const std::vector<InstanceTrials>& instances, Report& report);

}  // namespace sofm::bench
