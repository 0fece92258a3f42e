// The C++ blocks of docs/cuda.md.

#include "manual_snippets.hpp"
#include "tests/cuda/call.hpp"
#include "tests/support/instances.hpp"

namespace sofm::test {
namespace {

using Manual = GpuTest;

TEST_F(Manual, SolvesOneInstance) {
  const Clouds clouds = random_clouds({20});
  const Call call(Call::Kind::single, clouds, {});
  const auto [tour, length, status] = call.output();
  const Stream stream;
  enqueue_tour(call.problem().coordinates.doubles(), 20, tour, length, status, stream.get());
  stream.wait();
  expect_valid(call.read()[0], clouds[0]);
}

TEST_F(Manual, ReplaysABatchOfOtherSizes) {
  const Clouds clouds = random_clouds({9, 20});
  const Call call(Call::Kind::batch, clouds, {});
  const DeviceArray<int> offsets(std::vector{0, 15, 20});
  cuda::Batch batch = call.batch();
  batch.offsets = offsets.data();
  const Stream stream;
  cudaGraphExec_t replay = record_batch(batch, call.output(), call.workspace(), stream.get());
  offsets.write({0, 9, 29});
  check(cudaGraphLaunch(replay, stream.get()));
  stream.wait();
  check(cudaGraphExecDestroy(replay));
  const std::vector<Outcome> outcomes = call.read();
  expect_valid(outcomes[0], clouds[0]);
  expect_valid(outcomes[1], clouds[1]);
}

TEST_F(Manual, SolvesABatchFromTheHost) {
  const Instance instance = random_instance(7, 1);
  const Result result = solve_all({instance})[0];
  EXPECT_EQ(result.backend, Backend::cuda);
  EXPECT_NEAR(result.length, shortest_by_enumeration(instance), 1e-9);
}

}  // namespace
}  // namespace sofm::test
