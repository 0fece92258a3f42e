// <sofm/cuda.hpp>: checks the arguments and hands them to a Job.

#include <sofm/cuda.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>

#include <sofm/options.hpp>

#include "cpu/map/plan.hpp"
#include "cuda/backend.hpp"
#include "cuda/job.hpp"

namespace sofm::cuda {
namespace {

/// Far below the limit of an int, which kernels step past by a grid.
constexpr int most_in_batch = 1 << 30;

/// A checked call, but for its pointers.
struct Request {
  gpu::Instances instances;
  map::Plan plan;
  bool is_batch = false;
  std::optional<double> kicks_per_city;

  gpu::Job lay_out(gpu::Arena& arena) const {
    return {arena, instances, plan, is_batch, kicks_per_city};
  }
};

void check_between(std::string_view name, int value, int least, int most) {
  if (value < least || value > most) {
    throw InputError(fmt::format("{} must be from {} to {}, not {}", name, least, most, value));
  }
}

void check_given(std::string_view name, const void* pointer) {
  if (pointer == nullptr) throw InputError(fmt::format("the pointer to the {} is null", name));
}

gpu::Source checked_source(Coordinates coordinates, int dimensions, Metric metric) {
  if (metric == Metric::matrix) throw InputError("the device API takes coordinates, not a matrix");
  if (is_spherical(metric) && dimensions != 2) {
    throw InputError(fmt::format("places on the globe have 2 dimensions, not {}", dimensions));
  }
  check_between("the number of dimensions", dimensions, 1, max_dimensions);
  return {coordinates.floats(), coordinates.doubles(), dimensions};
}

map::Plan checked_plan(int cities, const Options& options) {
  map::check_parameters(options.map);
  sofm::Options host;
  host.method = Method::sofm;
  host.paper = options.paper;
  host.seed = options.seed;
  host.map = options.map;
  host.finish = options.finish;
  host.kicks_per_city = options.kicks_per_city;
  return map::make_plan(cities, host);
}

std::optional<double> checked_kicks(const Options& options) {
  gpu::kicks_range.check("kicks per city", options.kicks_per_city);
  if (!options.finish) return options.kicks_per_city;
  return options.kicks_per_city.value_or(gpu::usual_kicks_per_city);
}

Request to_request(const Problem& problem, const Options& options) {
  check_between("the number of cities", problem.cities, 1, max_cities);
  const gpu::Source source =
      checked_source(problem.coordinates, problem.dimensions, problem.metric);
  return {{source, {}, problem.metric, nullptr, 1, problem.cities, problem.cities},
          checked_plan(problem.cities, options),
          false,
          checked_kicks(options)};
}

Request to_request(const Batch& batch, const Options& options) {
  check_between("the number of instances", batch.instances, 0, most_in_batch);
  check_between("the number of cities in a batch", batch.cities, 0, most_in_batch);
  check_between("the size of the largest instance", batch.largest, 0, max_batch_cities);
  if (options.paper) throw InputError("a batch has no paper form; solve_async() has");
  const gpu::Source source = checked_source(batch.coordinates, batch.dimensions, batch.metric);
  return {{source, {}, batch.metric, batch.offsets, batch.instances, batch.cities, batch.largest},
          checked_plan(std::max(1, batch.largest), options),
          true,
          checked_kicks(options)};
}

std::size_t bytes_for(const Request& request) {
  gpu::Arena arena;
  if (request.instances.count > 0) request.lay_out(arena);
  return arena.used();
}

void check_workspace(const Request& request, WorkspaceView workspace) {
  if (const std::size_t needed = bytes_for(request); workspace.bytes < needed) {
    throw InputError(
        fmt::format("the workspace has {} bytes, but this call needs {}", workspace.bytes, needed));
  }
  check_given("workspace", workspace.data);
  if (reinterpret_cast<std::uintptr_t>(workspace.data) % gpu::global_alignment != 0) {
    throw InputError(
        fmt::format("the workspace is not aligned to {} bytes", gpu::global_alignment));
  }
}

void enqueue(const Request& request, const Output& output, WorkspaceView workspace, Stream stream) {
  const gpu::Instances& instances = request.instances;
  if (instances.count == 0) return;
  if (request.is_batch) check_given("offsets", instances.offsets);
  if (instances.cities > 0) {
    if (instances.coordinates.floats == nullptr) {
      check_given("coordinates", instances.coordinates.doubles);
    }
    check_given("tours", output.tours);
  }
  check_given("lengths", output.lengths);
  check_given("statuses", output.statuses);
  check_workspace(request, workspace);

  gpu::Arena arena(workspace.data);
  gpu::Queue queue(stream);
  request.lay_out(arena).enqueue(output, queue);
}

}  // namespace

std::size_t workspace_bytes(const Problem& problem, const Options& options) {
  return bytes_for(to_request(problem, options));
}

std::size_t workspace_bytes(const Batch& batch, const Options& options) {
  return bytes_for(to_request(batch, options));
}

void solve_async(const Problem& problem, const Options& options, const Output& output,
                 WorkspaceView workspace, Stream stream) {
  enqueue(to_request(problem, options), output, workspace, stream);
}

void solve_batch_async(const Batch& batch, const Options& options, const Output& output,
                       WorkspaceView workspace, Stream stream) {
  enqueue(to_request(batch, options), output, workspace, stream);
}

}  // namespace sofm::cuda
