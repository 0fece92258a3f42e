#include "cpu/run/parallel.hpp"

#include <omp.h>

#include <atomic>
#include <exception>

namespace sofm {

int available_threads() {
  return omp_get_max_threads();
}

void parallel_for(int count, int threads, const std::function<void(int)>& task) {
  if (threads <= 1 || count <= 1) {
    for (int index = 0; index < count; ++index) task(index);
    return;
  }
  std::atomic<int> next = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
#pragma omp parallel num_threads(threads)
  try {
    for (int index = next++; index < count && !failed; index = next++) task(index);
  } catch (...) {
    if (!failed.exchange(true)) failure = std::current_exception();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace sofm
