#pragma once

#include <atomic>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <thread>

#include <sofm/options.hpp>
#include <sofm/solve.hpp>

#include "cpu/base/parallel.hpp"
#include "cpu/base/worker_pool.hpp"

namespace sofm {

/// One run's clock, threads, cancellation and progress reports. Any thread may call it.
class Control {
 public:
  /// Seconds since any one moment.
  using Clock = std::function<double()>;

  /// Starts the run. `options` must outlive this. Tests bring a clock of their own.
  explicit Control(const Options& options, Clock clock = steady_seconds);
  /// For a run within another, with limits of its own but the other's clock and workers.
  Control(const Options& options, Control& outer);

  /// Options::threads, with 0 resolved.
  [[nodiscard]] int threads() const { return team_.size; }
  [[nodiscard]] Team team() const { return team_; }
  /// What to tell the user if the system refused a thread.
  [[nodiscard]] std::optional<std::string> notice_of_threads() const;

  [[nodiscard]] double seconds() const { return clock_() - start_; }
  /// Until should_stop() turns true; infinite without a time limit.
  [[nodiscard]] double seconds_left() const { return deadline_ - seconds(); }
  /// Moves the deadline earlier, to leave time for what follows the search.
  void reserve(double seconds) { deadline_ -= seconds; }
  /// Gives such time back, to a run that may have stopped for want of it. Not beside other threads.
  void release(double seconds);

  /// Whether time is up, the run is cancelled, or a task beside this one has thrown. Costs a
  /// reading of the clock.
  [[nodiscard]] bool should_stop();
  /// What should_stop() first saw; Stop::finished if it never said yes.
  [[nodiscard]] Stop stop() const { return stop_; }

  [[nodiscard]] bool is_watched() const { return static_cast<bool>(options_.on_progress); }
  /// Tells Options::on_progress, if the phase is new or the last report is old enough. Does nothing
  /// on any thread but the one that made this. `phase` must be a literal.
  void report(std::string_view phase, std::optional<double> length = {});
  /// For the reports from now on. Only on that thread.
  void set_lower_bound(std::optional<double> bound) { reported_.lower_bound = bound; }

 private:
  static double steady_seconds();

  const Options& options_;
  Clock clock_;
  double start_ = clock_();
  std::thread::id owner_ = std::this_thread::get_id();
  /// Unless it is that of an outer run.
  std::optional<WorkerPool> pool_;
  Team team_;
  double deadline_ = options_.time_limit.value_or(std::numeric_limits<double>::infinity());
  std::atomic<Stop> stop_ = Stop::finished;
  Progress reported_;
};

}  // namespace sofm
