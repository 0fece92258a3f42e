#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "cpu/methods/start_plan.hpp"

namespace sofm::methods {

/// The default method's work, in the Speedometer's microseconds for each node: what the iterations
/// allow, and what the time limit does.
class Budget {
 public:
  /// The run must outlive this.
  explicit Budget(Run& run) : run_(run) {
    if (run.options.iterations) {
      allowance_ = static_cast<double>(*run.options.iterations) * iteration_microseconds;
    } else if (!run.options.time_limit) {
      allowance_ = std::clamp(1.5e6 / run.problem.size(), 1.0, 400.0);
    }
  }

  /// By the iterations alone; infinite if only the time limit ends the run.
  [[nodiscard]] double allowed() const { return allowance_ - spent_; }
  [[nodiscard]] double left() const {
    return run_.control.should_stop() ? 0 : std::min(allowed(), microseconds_per_node(run_));
  }
  /// With the start and the first descent, which come on top of the iterations.
  [[nodiscard]] double allowed_in_all() const { return allowance_ + 9; }

  [[nodiscard]] double spent() const { return spent_; }
  void spend(double microseconds) {
    spent_ += microseconds;
    run_.result.iterations = std::llround(spent_ / iteration_microseconds);
  }

 private:
  static constexpr double iteration_microseconds = 10;

  Run& run_;
  double allowance_ = std::numeric_limits<double>::infinity();
  double spent_ = 0;
};

/// The price of a kick.
inline constexpr double kick_microseconds = 40;

}  // namespace sofm::methods
