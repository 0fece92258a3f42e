#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include <sofm/export.hpp>

namespace sofm {

struct DeviceInfo {
  std::string name;
  /// 86 for compute capability 8.6.
  int compute_capability = 0;
  int multiprocessors = 0;
  std::size_t memory_bytes = 0;
};

/// What this build of the library can use on this machine.
struct SystemInfo {
  std::string version;
  bool built_with_cuda = false;
  std::vector<DeviceInfo> devices;
  /// Why `devices` is empty.
  std::string no_device_reason;
  /// The instruction set that the CPU path runs with, such as "AVX2".
  std::string vector_instructions;
  /// What Options::threads = 0 means.
  int threads = 1;
};

SOFM_API SystemInfo system_info();

}  // namespace sofm
