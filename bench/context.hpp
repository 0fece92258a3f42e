#pragma once

#include <optional>
#include <string>

#include <sofm/system.hpp>

#include "bench/report/report.hpp"

namespace sofm::bench {

/// An emulator gives the right tours, but its times say nothing about a GPU and are never shown.
bool is_emulated(const DeviceInfo& device);

/// Nothing if there is a real GPU.
std::optional<std::string> why_gpu_is_not_timed(const SystemInfo& system);

/// Whether there is a real GPU. If not, notes why, or throws DeviceError if one `is_required`.
bool check_gpu(const SystemInfo& system, bool is_required, Report& report);

/// What a reader needs to judge a result and to repeat it.
Row describe_context(const std::string& command, const SystemInfo& system);

}  // namespace sofm::bench
