#pragma once

// What the host code needs of the GPU. A build without CUDA has the same functions, and no device.

#include <sofm/system.hpp>

#include "cpu/map/plan.hpp"
#include "cpu/problem/points.hpp"
#include "cpu/run/control.hpp"

namespace sofm::gpu {

/// Fills in `built_with_cuda`, `devices` and `no_device_reason`.
void describe_devices(SystemInfo& info);

/// Uploads the points, trains on the current device and downloads the tour, which is that of
/// map::train_on_cpu(). Throws DeviceError with the cause. With `timed`, PhaseTimes are measured.
map::Trained train(Points points, const map::Plan& plan, Control& control, bool timed = false);

}  // namespace sofm::gpu
