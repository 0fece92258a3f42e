#include "cpu/base/control.hpp"

#include <fmt/format.h>

#include <chrono>
#include <utility>

#include "cpu/base/resources.hpp"

namespace sofm {

Control::Control(const Options& options, Clock clock)
    : options_(options),
      clock_(std::move(clock)),
      pool_(std::in_place),
      team_{&*pool_, options.threads > 0 ? options.threads : available_threads()} {}

Control::Control(const Options& options, Control& outer)
    : options_(options),
      clock_(std::cref(outer.clock_)),
      team_(options.threads > 0 ? outer.team_.at_most(options.threads) : outer.team_) {}

double Control::steady_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

std::optional<std::string> Control::notice_of_threads() const {
  if (!pool_ || !pool_->was_refused()) return std::nullopt;
  return fmt::format("the system refused a thread, so {} did the work of {}", pool_->workers() + 1,
                     threads());
}

void Control::release(double seconds) {
  deadline_ += seconds;
  if (stop_ == Stop::time_limit) stop_ = Stop::finished;
}

bool Control::should_stop() {
  // A rehearsal's clock goes back for each task.
  if (stop_ == Stop::time_limit && team_.pool->rehearsal() != nullptr) return seconds_left() <= 0;
  if (stop_ != Stop::finished || team_.pool->has_failed()) return true;
  if (options_.cancel != nullptr && *options_.cancel) {
    stop_ = Stop::cancelled;
  } else if (options_.time_limit && seconds_left() <= 0) {
    stop_ = Stop::time_limit;
  }
  return stop_ != Stop::finished;
}

void Control::report(std::string_view phase, std::optional<double> length) {
  constexpr double interval = 0.05;
  if (!options_.on_progress || std::this_thread::get_id() != owner_) return;
  const double now = seconds();
  if (phase == reported_.phase && now - reported_.seconds < interval) return;
  reported_ = {phase, now, length ? length : reported_.length, reported_.lower_bound};
  options_.on_progress(reported_);
}

}  // namespace sofm
