#pragma once

#include <atomic>

namespace sofm::python {

/// While this lives, Ctrl-C sets its flag and then goes on to the handler that was there. Python's
/// own only takes a note, which nobody reads during a solve.
class InterruptFlag {
 public:
  /// Only the main thread `listens`, as in Python.
  explicit InterruptFlag(bool listens);
  InterruptFlag(const InterruptFlag&) = delete;
  InterruptFlag& operator=(const InterruptFlag&) = delete;
  ~InterruptFlag();

  std::atomic<bool> is_set = false;

 private:
  bool listens_;
  /// Of a solve whose callback began this one.
  std::atomic<bool>* outer_ = nullptr;
};

}  // namespace sofm::python
