#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include <sofm/solve.hpp>

#include "cpu/base/control.hpp"
#include "cpu/base/random.hpp"
#include "cpu/bound/gap.hpp"
#include "cpu/methods/speedometer.hpp"
#include "cpu/search/model/problem.hpp"

namespace sofm::methods {

using search::Cost;
using search::Cycle;
using search::Node;
using search::Problem;

/// What a method works with.
struct Run {
  const Problem& problem;
  const Options& options;
  Control& control;
  Random random;
  /// Takes the iterations, the back end and any notices.
  Result& result;
  /// From Options::initial_tour, or empty.
  Cycle given;
  /// Trains a map on the back end that solve() chooses, and notes that choice in the result.
  Tour (*map_tour)(Points, const Options&, Control&, Result&) = nullptr;
  Speedometer speed = Speedometer();
};

/// Counts the rounds of a method's outer loop, and ends it at the run's limits or its lower bound.
class Rounds {
 public:
  /// Without either limit in the options, `usual` rounds are done.
  Rounds(Run& run, std::int64_t usual)
      : run_(run),
        limit_(run.options.iterations.value_or(
            run.options.time_limit ? std::numeric_limits<std::int64_t>::max() : usual)) {}

  /// Reports the best cost so far, and says whether to do another round.
  bool next(Cost best) {
    run_.control.report("search", run_.problem.to_length(best));
    if ((is_spent() && !overtime_) || is_close_enough(best) || run_.control.should_stop())
      return false;
    ++count_;
    ++run_.result.iterations;
    return true;
  }

  /// For the paper's VNS, which counts from each success and stops only between its sweeps.
  void restart() { count_ = 0; }
  void allow_overtime(bool allowed) { overtime_ = allowed; }

 private:
  [[nodiscard]] bool is_spent() const { return count_ >= limit_; }

  [[nodiscard]] bool is_close_enough(Cost best) const {
    const std::optional<double> bound = run_.result.lower_bound;
    if (run_.result.proven_infeasible()) return true;
    if (!bound || understates_length(run_.problem, best)) return false;
    const double tolerance = *bound == std::floor(*bound) ? 0 : optimal_tolerance;
    return run_.problem.to_length(best) <=
           *bound + std::abs(*bound) * std::max(run_.options.gap.value_or(0) / 100, tolerance);
  }

  Run& run_;
  std::int64_t limit_;
  std::int64_t count_ = 0;
  bool overtime_ = false;
};

}  // namespace sofm::methods
