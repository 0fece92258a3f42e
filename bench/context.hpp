#pragma once

#include <string>

#include <sofm/system.hpp>

#include "bench/report/report.hpp"

namespace sofm::bench {

/// An emulator gives the right tours, but its times say nothing about a GPU and are never shown.
bool is_emulated(const DeviceInfo& device);

/// What a reader needs to judge a result and to repeat it.
Row describe_context(const std::string& command, const SystemInfo& system);

}  // namespace sofm::bench
