#pragma once

#include <mutex>

namespace sofm::methods {

/// Work is planned in microseconds of a nominal core. This finds out how long those really take, on
/// this machine, under its load and on this instance. Any thread may call it.
class Speedometer {
 public:
  /// One thread took `seconds` over work that was priced at `microseconds`.
  void record(double microseconds, double seconds) {
    const std::scoped_lock lock(mutex_);
    microseconds_ += microseconds;
    seconds_ += seconds;
  }

  /// The work that one thread gets done in that time.
  [[nodiscard]] double microseconds_in(double seconds) const {
    const std::scoped_lock lock(mutex_);
    return seconds * microseconds_ / seconds_;
  }

 private:
  mutable std::mutex mutex_;
  // Until more is known, a millisecond is a millisecond.
  double microseconds_ = 1e3;
  double seconds_ = 1e-3;
};

}  // namespace sofm::methods
