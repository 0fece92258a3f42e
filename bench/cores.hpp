#pragma once

#include <string>
#include <vector>

#include "bench/report/report.hpp"

namespace sofm::bench {

struct CoresSettings {
  /// As load_subject() takes it.
  std::string instance = "uniform:1000000";
  std::vector<int> threads{64};
  /// The time limit on a machine with a core for each thread.
  double seconds = 5;
};

/// Estimates the default method's speed-up on more cores than there are, by a Rehearsal. That takes
/// as long as one core needs for all the threads' work.
Report run(const CoresSettings& settings);

}  // namespace sofm::bench
