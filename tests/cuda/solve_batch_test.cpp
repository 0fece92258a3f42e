// solve_batch() on the GPU.

#include <atomic>

#include <sofm/sofm.hpp>

#include "tests/cuda/cases.hpp"
#include "tests/cuda/device.hpp"
#include "tests/support/instances.hpp"

namespace sofm::test {
namespace {

using SolveBatchOnGpu = GpuTest;

std::vector<Instance> mixed_instances() {
  return {random_instance(30, 1),
          Instance::from_coordinates(random_places(70, 2), 2, Metric::haversine),
          Instance::from_coordinates(random_coordinates(45, 3, 3), 3),
          random_instance(150, 4),
          random_instance(60, 5, Metric::rounded_manhattan),
          random_instance(12, 6)};
}

Options on_gpu(Options options) {
  options.backend = Backend::cuda;
  return options;
}

void expect_results_of_solve(const std::vector<Instance>& instances, const Options& options) {
  const std::vector<Result> results = solve_batch(instances, on_gpu(options));
  ASSERT_EQ(results.size(), instances.size());
  for (std::size_t index = 0; index < instances.size(); ++index) {
    SCOPED_TRACE(index);
    const Result expected = solve(instances[index], options);
    EXPECT_EQ(results[index].backend, Backend::cuda);
    EXPECT_EQ(results[index].tour, expected.tour);
    EXPECT_EQ(results[index].exact_length, expected.exact_length);
    EXPECT_EQ(results[index].iterations, expected.iterations);
  }
}

TEST_F(SolveBatchOnGpu, GivesTheResultsOfSolve) {
  Options options = quick_map(3);
  expect_results_of_solve({}, options);
  expect_results_of_solve(mixed_instances(), options);
  options.route.start = 4;
  expect_results_of_solve(mixed_instances(), options);
  options.route.open = true;
  expect_results_of_solve(mixed_instances(), options);
  options.route = {};
  options.paper = true;
  expect_results_of_solve(mixed_instances(), options);
}

TEST_F(SolveBatchOnGpu, SpreadsALargeInstanceOverTheDevice) {
  Options options = quick_map();
  options.map.growth = 1;
  expect_results_of_solve({random_instance(20, 1), random_instance(10'001, 2)}, options);
}

TEST_F(SolveBatchOnGpu, FinishesEachTourInItsOwnMetric) {
  const std::vector<Instance> instances = mixed_instances();
  Options options = on_gpu(quick_map());
  options.map.growth = 1;
  const std::vector<Result> before = solve_batch(instances, options);
  Options with_few_kicks = options;
  with_few_kicks.kicks_per_city = few_kicks_per_city;
  for (const std::vector<Result>& after : {solve_batch(instances, options, {.finish = true}),
                                           solve_batch(instances, with_few_kicks)}) {
    for (std::size_t index = 0; index < instances.size(); ++index) {
      EXPECT_LE(after[index].length,
                before[index].length * (instances[index].size() > 20 ? 0.99 : 1));
    }
  }
}

TEST_F(SolveBatchOnGpu, TrainsOnlyFirstRingsOnceCancelled) {
  const std::vector<Instance> instances = mixed_instances();
  const std::atomic<bool> cancel = true;
  Options options = on_gpu(quick_map(1'000'000));
  options.cancel = &cancel;
  const std::vector<Result> results = solve_batch(instances, options);
  for (std::size_t index = 0; index < instances.size(); ++index) {
    EXPECT_EQ(results[index].stop, Stop::cancelled);
    EXPECT_EQ(results[index].tour, solve(instances[index], quick_map(1)).tour);
  }
}

}  // namespace
}  // namespace sofm::test
