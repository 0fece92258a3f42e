#include <sofm/system.hpp>

#include "cpu/base/resources.hpp"
#include "cpu/map/kernels.hpp"
#include "cuda/backend.hpp"

namespace sofm {

SystemInfo system_info() {
  SystemInfo info;
  info.version = SOFM_VERSION;
  gpu::describe_devices(info);
  info.vector_instructions = map::vector_instructions();
  info.threads = available_threads();
  return info;
}

}  // namespace sofm
