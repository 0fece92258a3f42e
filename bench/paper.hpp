#pragma once

#include <string>

#include "bench/report/report.hpp"

namespace sofm::bench {

struct PaperSettings {
  /// As load_subject() takes it; it must have coordinates.
  std::string instance = "berlin52";
  int seeds = 30;
};

/// The paper's two experiments as tables, and its two annealing curves as charts.
Report run(const PaperSettings& settings);

}  // namespace sofm::bench
