#pragma once

#include <vector>

#include "bench/report/report.hpp"

namespace sofm::bench {

struct BatchSettings {
  std::vector<int> sizes{20, 100, 1'000};
  int instances = 2'000;
  int samples = 3;
  /// Of the CPU; 0 takes every core.
  int threads = 0;
  /// Throw DeviceError unless there is a real GPU.
  bool require_gpu = false;
};

/// Times solve_batch() on uniform instances: method auto and the map on the CPU, and the map on the
/// GPU, without and with its finish.
Report run(const BatchSettings& settings);

}  // namespace sofm::bench
