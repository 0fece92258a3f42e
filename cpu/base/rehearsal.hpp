#pragma once

#include <functional>
#include <utility>

namespace sofm {

/// Runs parallel loops on the calling thread alone, times each task, and keeps the clock of a
/// machine with a core for each thread: it advances along the critical path. It knows nothing of
/// shared caches or of the memory's bandwidth, so that time is an estimate.
class Rehearsal {
 public:
  /// `processor_seconds` gives those used so far.
  explicit Rehearsal(std::function<double()> processor_seconds)
      : processor_seconds_(std::move(processor_seconds)) {}

  /// As parallel_pipeline(), but `commit` may be empty. A loop within a task is part of that task.
  void run(int count, int window, int threads, const std::function<void(int)>& task,
           const std::function<void(int)>& commit);

  /// The time on that machine, as the running task sees it.
  [[nodiscard]] double seconds() const { return processor_seconds_() - saved_; }

 private:
  /// Runs the step as if from `begin`, and returns when it ends.
  double run_from(double begin, const std::function<void(int)>& step, int index);

  std::function<double()> processor_seconds_;
  /// By how much that machine's clock is behind.
  double saved_ = 0;
  bool in_loop_ = false;
};

}  // namespace sofm
