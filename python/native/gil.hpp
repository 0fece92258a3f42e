#pragma once

#include <nanobind/nanobind.h>

#include <chrono>
#include <thread>

namespace sofm::python {

/// Makes a call into Python that may wait for the GIL. Once the interpreter is exiting, Python ends
/// a daemon thread there by unwinding its stack, which would abort in the solver's frames. Such a
/// thread sleeps instead, until the process ends.
template <class Call>
auto outlasting_exit(const Call& call) noexcept {
  try {
    return call();
  } catch (...) {
    for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
  }
}

class WithoutGil {
 public:
  WithoutGil() = default;
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;
  ~WithoutGil() {
    outlasting_exit([this] { PyEval_RestoreThread(state_); });
  }

 private:
  PyThreadState* state_ = PyEval_SaveThread();
};

class WithGil {
 public:
  WithGil() = default;
  WithGil(const WithGil&) = delete;
  WithGil& operator=(const WithGil&) = delete;
  ~WithGil() { PyGILState_Release(state_); }

 private:
  PyGILState_STATE state_ = outlasting_exit(PyGILState_Ensure);
};

}  // namespace sofm::python
