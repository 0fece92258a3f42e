// A block to an instance, against the scalar CPU path.

#include <algorithm>
#include <cmath>

#include "tests/cuda/call.hpp"
#include "tests/cuda/cases.hpp"

namespace sofm::test {
namespace {

using BatchCall = GpuTest;

void expect_same(const Clouds& clouds, const Options& options, int dimensions = 2) {
  const Call call(Call::Kind::batch, clouds, on_device(options), dimensions);
  expect_map_tours(call.run(), clouds, options, dimensions);
}

TEST_F(BatchCall, GivesTheCpuToursAtMixedSizes) {
  expect_same(random_clouds({1, 2, 3, 4, 5, 31, 32, 33, 64, 125, 126, 197, 250, 251, 1000}),
              quick_map(2));
}

TEST_F(BatchCall, ChoosesDefaultsByEachInstancesOwnSize) {
  Options options = quick_map();
  options.map.growth.reset();
  expect_same(random_clouds({9, 420}), options);
  options = quick_map();
  options.map.growth = 1;
  options.map.rings.reset();
  expect_same(random_clouds({40, 1100}), options);
}

TEST_F(BatchCall, GivesTheCpuToursInAnyDimension) {
  for (const int dimensions : {1, 3, 4, 8, 9, 16}) {
    SCOPED_TRACE(dimensions);
    expect_same(random_clouds({6, 210}, dimensions), quick_map(), dimensions);
  }
}

TEST_F(BatchCall, GivesTheCpuToursOnAwkwardShapes) {
  Clouds clouds;
  for (const Shape& shape : awkward_shapes(230)) clouds.push_back(shape.coordinates);
  expect_same(clouds, quick_map(2));
}

TEST_F(BatchCall, PicksTheSameRingWhetherABlockTrainsOneOrAll) {
  Options options = quick_map(19);
  expect_same(random_clouds({6, 50}), options);
  options = quick_map(2);
  options.map.growth = 1;
  expect_same(random_clouds(std::vector(1100, 7)), options);
}

TEST_F(BatchCall, WorksInTheWorkspaceWhereSharedMemoryIsTooSmall) {
  Options options = quick_map();
  options.map.growth = 1;
  options.map.neurons_per_city = 3;
  expect_same(random_clouds({2100, 20}), options);
}

TEST_F(BatchCall, GivesAnInstanceTheSameResultInAnyPlaceAndAlone) {
  const cuda::Options options = on_device(quick_map(2), true);
  Clouds clouds = random_clouds({90, 5, 260, 33});
  std::vector<Outcome> expected = Call(Call::Kind::batch, clouds, options).run();
  for (const Call::Kind kind : {Call::Kind::batch, Call::Kind::single}) {
    EXPECT_EQ(Call(kind, {clouds[0]}, options).run()[0], expected[0]);
  }
  std::ranges::reverse(clouds);
  std::ranges::reverse(expected);
  EXPECT_EQ(Call(Call::Kind::batch, clouds, options).run(), expected);
}

TEST_F(BatchCall, TakesAnEmptyBatchAndEmptyInstances) {
  const cuda::Options options = on_device(quick_map(), true);
  EXPECT_EQ(cuda::workspace_bytes(cuda::Batch{}, options), 0);
  EXPECT_NO_THROW(cuda::solve_batch_async({}, options, {}, {}, nullptr));
  EXPECT_EQ(Call(Call::Kind::batch, Clouds(2), options).run(), std::vector<Outcome>(2));

  const Clouds clouds = random_clouds({0, 8, 0});
  const std::vector<Outcome> outcomes = Call(Call::Kind::batch, clouds, options).run();
  EXPECT_EQ(outcomes[0], Outcome{});
  expect_valid(outcomes[1], clouds[1]);
  EXPECT_EQ(outcomes[2], Outcome{});
}

TEST_F(BatchCall, ReportsBadOffsets) {
  const cuda::Options options = on_device(quick_map(), true);
  const Clouds clouds = random_clouds(std::vector(6, 10));
  const Call call(Call::Kind::batch, clouds, options);
  // Good, too large, descending, negative, past the end, and descending from there.
  const DeviceArray<int> offsets(std::vector{0, 10, 21, -5, 55, 61, 60});
  cuda::Batch batch = call.batch();
  batch.offsets = offsets.data();
  cuda::solve_batch_async(batch, options, call.output(), call.workspace(), nullptr);
  const std::vector<Outcome> outcomes = call.read();
  expect_valid(outcomes[0], clouds[0]);
  for (std::size_t index = 1; index < outcomes.size(); ++index) {
    EXPECT_EQ(outcomes[index].status, cuda::Status::bad_offsets) << index;
    EXPECT_TRUE(std::isnan(outcomes[index].length)) << index;
  }
}

TEST_F(BatchCall, RefusesThePaperFormAndLargeInstances) {
  cuda::Options paper;
  paper.paper = true;
  EXPECT_THROW(cuda::workspace_bytes(cuda::Batch{}, paper), InputError);
  cuda::Batch batch;
  batch.largest = cuda::max_batch_cities + 1;
  EXPECT_THROW(cuda::workspace_bytes(batch, {}), InputError);
}

}  // namespace
}  // namespace sofm::test
