#include "python/native/interrupt.hpp"

#include <csignal>

namespace sofm::python {
namespace {

std::atomic<std::atomic<bool>*> listener = nullptr;
struct sigaction previous;

void handle(int number, siginfo_t* info, void* context) {
  if (std::atomic<bool>* flag = listener) *flag = true;
  if ((previous.sa_flags & SA_SIGINFO) != 0) {
    previous.sa_sigaction(number, info, context);
  } else {
    previous.sa_handler(number);
  }
}

bool is_ours(const struct sigaction& action) {
  return (action.sa_flags & SA_SIGINFO) != 0 && action.sa_sigaction == handle;
}

}  // namespace

InterruptFlag::InterruptFlag(bool listens) : listens_(listens) {
  if (!listens_) return;
  outer_ = listener.exchange(&is_set);
  struct sigaction action{};
  sigaction(SIGINT, nullptr, &action);
  if (is_ours(action) || action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN) return;
  previous = action;
  action.sa_flags |= SA_SIGINFO;
  action.sa_sigaction = handle;
  sigaction(SIGINT, &action, nullptr);
}

InterruptFlag::~InterruptFlag() {
  if (!listens_) return;
  listener = outer_;
  struct sigaction action{};
  sigaction(SIGINT, nullptr, &action);
  if (outer_ == nullptr && is_ours(action)) sigaction(SIGINT, &previous, nullptr);
}

}  // namespace sofm::python
