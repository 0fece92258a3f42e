#include "tests/cuda/device.hpp"

#include <sofm/system.hpp>

namespace sofm::test {

void GpuTest::SetUp() {
  const SystemInfo info = system_info();
  if (!info.devices.empty()) return;
#ifdef SOFM_REQUIRE_GPU
  FAIL() << "SOFM_REQUIRE_GPU is on, but: " << info.no_device_reason;
#else
  GTEST_SKIP() << info.no_device_reason;
#endif
}

}  // namespace sofm::test
