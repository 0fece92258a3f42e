#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace sofm {

inline constexpr int most_threads = 1024;

/// What Options::threads = 0 means: the processors that the calling thread may run on, or fewer
/// under a CPU quota. OMP_NUM_THREADS overrides that, since job schedulers and Python's process
/// pools share out cores by it.
int available_threads();

/// The tightest CPU quota on the process's control groups, of version 1 or 2, in processors and
/// rounded up; `most_threads` if there is none. /proc and /sys are looked for under `root`.
int cpu_quota(const std::filesystem::path& root);

/// The same for bytes of memory; infinite if there is none.
double memory_quota(const std::filesystem::path& root);

/// The bytes that the machine has, or fewer under a quota or a limit on the process.
double available_memory();

/// Options::memory, or by default half of that.
std::int64_t memory_for_search(std::optional<std::int64_t> given);

}  // namespace sofm
