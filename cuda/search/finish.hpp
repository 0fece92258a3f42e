#pragma once

#include <cuda_runtime_api.h>

#include "cuda/problem/instances.hpp"

namespace sofm::gpu {

/// Shortens each good instance's tour in place by 2-opt and Or-opt moves: a block takes a small
/// tour whole, and a large one window by window. The result depends on that instance alone.
void finish_tours(const Instances& instances, const Tours& tours, cudaStream_t stream);

}  // namespace sofm::gpu
