#include "bench/context.hpp"

#include <fmt/format.h>

#include <array>
#include <ctime>
#include <fstream>

#include <sofm/error.hpp>

#include "bench/build_facts.hpp"
#include "cpu/io/text/strings.hpp"

namespace sofm::bench {
namespace {

std::string processor_name() {
  std::ifstream facts("/proc/cpuinfo");
  for (std::string line; std::getline(facts, line);) {
    if (line.starts_with("model name")) {
      return std::string(io::trim(std::string_view(line).substr(line.find(':') + 1)));
    }
  }
  return "unknown";
}

std::string device_name(const SystemInfo& system) {
  if (system.devices.empty()) return fmt::format("none ({})", system.no_device_reason);
  const DeviceInfo& device = system.devices.front();
  return fmt::format("{}, compute capability {}.{}, {} multiprocessors", device.name,
                     device.compute_capability / 10, device.compute_capability % 10,
                     device.multiprocessors);
}

std::string present_time() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&now, &parts))};
}

}  // namespace

bool is_emulated(const DeviceInfo& device) {
  return io::to_lower(device.name).find("emulat") != std::string::npos;
}

std::optional<std::string> why_gpu_is_not_timed(const SystemInfo& system) {
  if (system.devices.empty()) return fmt::format("there is no GPU: {}", system.no_device_reason);
  if (!is_emulated(system.devices.front())) return std::nullopt;
  return "the device is an emulator: its tours are compared, but its times are not shown";
}

bool check_gpu(const SystemInfo& system, bool is_required, Report& report) {
  const std::optional<std::string> missing = why_gpu_is_not_timed(system);
  if (missing && is_required) throw DeviceError(*missing);
  if (missing) report.notes.push_back(*missing);
  return !missing;
}

Row describe_context(const std::string& command, const SystemInfo& system) {
  return {{"command", command},           {"date", present_time()},
          {"version", system.version},    {"commit", built_commit()},
          {"build", SOFM_BUILD},          {"cpu", processor_name()},
          {"threads", system.threads},    {"vector_instructions", system.vector_instructions},
          {"device", device_name(system)}};
}

}  // namespace sofm::bench
