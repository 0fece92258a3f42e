#include <algorithm>

#include <sofm/names.hpp>

#include "tests/cuda/call.hpp"
#include "tests/cuda/cases.hpp"

namespace sofm::test {
namespace {

using Finish = GpuTest;

/// The most that reversing a stretch, or moving one of up to three cities, would gain.
double best_gain_left(const Instance& instance, const Tour& tour) {
  const int size = instance.size();
  const auto way = [&](int from, int to) {
    return instance.distance(tour[from % size], tour[to % size]);
  };
  double best = 0;
  for (int a = 0; a < size; ++a) {
    for (int b = a + 2; b < a + size - 1; ++b) {
      const double cut = way(a, a + 1) + way(b, b + 1);
      best = std::max(best, cut - way(a, b) - way(a + 1, b + 1));
      for (int last = a + 1; last <= a + 3 && last < b; ++last) {
        const double put =
            std::min(way(b, a + 1) + way(last, b + 1), way(b, last) + way(a + 1, b + 1));
        best = std::max(best, cut + way(last, last + 1) - way(a, last + 1) - put);
      }
    }
  }
  return best;
}

/// So few epochs that the finish has much to do.
cuda::Options rough_map(bool finish) {
  cuda::Options options = on_device(quick_map(), finish);
  options.map.growth = 1;
  return options;
}

TEST_F(Finish, LeavesNoMoveWhereAllCitiesAreNeighbours) {
  for (const Metric metric :
       {Metric::euclidean, Metric::manhattan, Metric::chebyshev, Metric::haversine}) {
    SCOPED_TRACE(to_string(metric));
    Clouds clouds;
    for (int seed = 0; seed < 30; ++seed) clouds.push_back(random_places(4 + seed % 5, seed));
    const auto outcomes = Call(Call::Kind::batch, clouds, rough_map(true), 2, metric).run();
    for (std::size_t index = 0; index < clouds.size(); ++index) {
      expect_valid(outcomes[index], clouds[index], 2, metric);
      const Instance instance = Instance::from_coordinates(clouds[index], 2, metric);
      EXPECT_LE(best_gain_left(instance, outcomes[index].tour), 1e-5 * outcomes[index].length);
    }
  }
}

TEST_F(Finish, ShortensToursInAnyDimension) {
  for (const int dimensions : {2, 3, 16}) {
    SCOPED_TRACE(dimensions);
    const Clouds clouds = random_clouds({100, 70}, dimensions);
    const auto before = Call(Call::Kind::batch, clouds, rough_map(false), dimensions).run();
    const auto after = Call(Call::Kind::batch, clouds, rough_map(true), dimensions).run();
    for (std::size_t index = 0; index < clouds.size(); ++index) {
      expect_valid(after[index], clouds[index], dimensions);
      EXPECT_LT(after[index].length, 0.99 * before[index].length);
    }
  }
}

TEST_F(Finish, TakesSmallWindowsInManyDimensions) {
  const Clouds clouds = random_clouds({25, 6}, max_dimensions);
  const auto before = Call(Call::Kind::batch, clouds, rough_map(false), max_dimensions).run();
  const auto after = Call(Call::Kind::batch, clouds, rough_map(true), max_dimensions).run();
  expect_valid(after[0], clouds[0], max_dimensions);
  expect_valid(after[1], clouds[1], max_dimensions);
  EXPECT_LT(after[0].length, before[0].length);
}

TEST_F(Finish, EndsAndLosesNothingOnAwkwardShapes) {
  Clouds clouds;
  for (const Shape& shape : awkward_shapes(150)) clouds.push_back(shape.coordinates);
  const auto before = Call(Call::Kind::batch, clouds, rough_map(false)).run();
  const auto after = Call(Call::Kind::batch, clouds, rough_map(true)).run();
  for (std::size_t index = 0; index < clouds.size(); ++index) {
    expect_valid(after[index], clouds[index]);
    EXPECT_LE(after[index].length, before[index].length * (1 + 1e-9)) << index;
  }
}

TEST_F(Finish, WorksWindowByWindowOnALargeTour) {
  for (const int cities : {1023, 1024, 4200}) {
    SCOPED_TRACE(cities);
    const Clouds clouds = random_clouds({cities});
    const Call call(Call::Kind::single, clouds, on_device(quick_map(), true));
    const Outcome outcome = call.run()[0];
    expect_valid(outcome, clouds[0]);
    const Instance instance = Instance::from_coordinates(clouds[0]);
    EXPECT_LT(outcome.length, 0.96 * solve(instance, quick_map()).length);
  }
}

}  // namespace
}  // namespace sofm::test
