#pragma once

#include <vector>

#include "bench/report/report.hpp"

namespace sofm::bench {

enum class Form { tuned, paper };

struct BackendsSettings {
  std::vector<int> sizes{100, 1'000, 10'000, 100'000, 1'000'000, 10'000'000};
  std::vector<Form> forms{Form::tuned, Form::paper};
  int samples = 5;
  /// Seconds for one back end at one size. Sampling ends once they are used up, and a size that
  /// the one before shows to need more is left out.
  double patience = 30;
  /// Of the many-threaded CPU back end; 0 takes every core.
  int threads = 0;
  /// Throw DeviceError unless there is a real GPU.
  bool require_gpu = false;
};

/// Times the map on uniform cities with scalar code, vector code and the GPU.
Report run(const BackendsSettings& settings);

}  // namespace sofm::bench
