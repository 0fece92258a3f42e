#include <sofm/error.hpp>

#include "cuda/backend.hpp"

namespace sofm::gpu {
namespace {

constexpr const char* reason = "this build of sofm has no CUDA support";

}  // namespace

void describe_devices(SystemInfo& info) {
  info.no_device_reason = reason;
}

map::Trained train(Points /*points*/, const map::Plan& /*plan*/, Control& /*control*/,
                   bool /*timed*/) {
  throw DeviceError(reason);
}

}  // namespace sofm::gpu
