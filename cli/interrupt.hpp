#pragma once

#include <atomic>

namespace sofm::cli {

/// From now on the first Ctrl-C or SIGTERM only sets the returned flag. A second ends the process.
const std::atomic<bool>& catch_interrupts();

}  // namespace sofm::cli
