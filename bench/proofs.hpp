#pragma once

#include <string>
#include <vector>

#include "bench/report/report.hpp"

namespace sofm::bench {

struct ProofsSettings {
  /// As load_subject() takes them.
  std::vector<std::string> instances;
  double seconds = 10;
  int threads = 0;
  bool prove = false;
  /// Runs of each instance. For uniform:N, each has other cities.
  int seeds = 1;
};

/// What the default method proves, and how soon. A claim against a known optimum is a failure.
Report run(const ProofsSettings& settings);

}  // namespace sofm::bench
