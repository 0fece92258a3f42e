#include "cpu/base/rehearsal.hpp"

#include <algorithm>
#include <vector>

namespace sofm {

double Rehearsal::run_from(double begin, const std::function<void(int)>& step, int index) {
  if (!step) return begin;
  saved_ = processor_seconds_() - begin;
  step(index);
  return seconds();
}

void Rehearsal::run(int count, int window, int threads, const std::function<void(int)>& task,
                    const std::function<void(int)>& commit) {
  if (in_loop_) {
    for (int index = 0; index < count; ++index) {
      task(index);
      if (commit) commit(index);
    }
    return;
  }
  in_loop_ = true;
  double end = seconds();
  std::vector<double> free_at(threads, end);
  std::vector<double> committed_at;
  // A task is committed by its own thread, or by the one that is still committing those before it.
  auto committer = free_at.begin();
  for (int index = 0; index < count; ++index) {
    const auto thread = std::ranges::min_element(free_at);
    *thread = run_from(index < window ? *thread : std::max(*thread, committed_at[index - window]),
                       task, index);
    if (*thread >= end) committer = thread;
    end = run_from(std::max(end, *thread), commit, index);
    *committer = std::max(*committer, end);
    committed_at.push_back(end);
  }
  saved_ = processor_seconds_() - end;
  in_loop_ = false;
}

}  // namespace sofm
