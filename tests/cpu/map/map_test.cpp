#include <array>
#include <cmath>

#include "tests/support/instances.hpp"
#include "tests/support/solving.hpp"

namespace sofm::test {
namespace {

double gap(double length, double optimum) {
  return 100 * (length / optimum - 1);
}

TEST(Map, MeanGapsOnPlanarTsplibStayUnderTheirBars) {
  const auto folder = tsplib_folder();
  if (!folder) GTEST_SKIP() << "SOFM_TSPLIB_DIR is not set";
  std::array<std::vector<double>, 3> gaps;
  for (const auto& [name, optimum] : known_optima()) {
    if (!exists(*folder / (name + ".tsp"))) continue;
    const Instance instance = read_instance(*folder / (name + ".tsp"));
    const bool planar = instance.metric() == Metric::rounded_euclidean ||
                        instance.metric() == Metric::ceiled_euclidean;
    if (!planar || !instance.fixed_edges().empty()) continue;
    const int group = instance.size() <= 200 ? 0 : instance.size() <= 2000 ? 1 : 2;
    gaps[group].push_back(gap(solve(instance, options_for(Method::sofm)).length, optimum));
  }
  const std::array bars{3.5, 8.5, 13.0};
  for (int group = 0; group < 3; ++group) {
    ASSERT_GT(gaps[group].size(), 10U);
    EXPECT_LT(std::reduce(gaps[group].begin(), gaps[group].end()) / gaps[group].size(),
              bars[group]);
  }
}

TEST(Map, UniformCitiesEndNearTheEstimate) {
  const int count = 30'000;
  const double length = solve(random_instance(count, 1), options_for(Method::sofm)).length;
  EXPECT_LT(gap(length, 0.7124 * 1000 * std::sqrt(count)), 10.5);
}

TEST(Map, EachFormGoesRoundACircle) {
  const Instance circle = read_instance(SOFM_INSTANCES_DIR "/circle60.tsp");
  for (const Options& options :
       {options_for(Method::sofm), options_for(Method::sofm, true), options_for(Method::kohonen)}) {
    EXPECT_EQ(solve(circle, options).length, known_optima().at("circle60"));
  }
}

TEST(Map, AFarOutlierDoesNotSpoilTheRest) {
  std::vector<double> coordinates = random_coordinates(5000, 2, 1, 1);
  const double alone =
      solve(Instance::from_coordinates(coordinates), options_for(Method::sofm)).length;
  coordinates.insert(coordinates.end(), {1e7, 0.5});
  const double with_outlier =
      solve(Instance::from_coordinates(coordinates), options_for(Method::sofm)).length;
  EXPECT_LT(with_outlier - 2e7, 1.25 * alone);
}

TEST(Map, CrossesTheDateLine) {
  std::vector<double> places;
  for (int step = 0; step < 36; ++step)
    places.insert(places.end(), {0, step * 7 % 36 * 10.0 - 175});
  const Instance equator = Instance::from_coordinates(places, 2, Metric::haversine);
  EXPECT_NEAR(solve(equator, options_for(Method::sofm)).length, 40030.2, 0.1);
}

TEST(Map, OpensTheRingForAPath) {
  const Instance line = Instance::from_coordinates({5, 0, 1, 9, 3}, 1);
  Options options = options_for(Method::sofm);
  options.route.open = true;
  const Result free = solve(line, options);
  EXPECT_LT(free.length, 18);
  for (const bool at_start : {true, false}) {
    options.route = {.open = true, .start = {}, .end = {}};
    (at_start ? options.route.start : options.route.end) = 4;
    const Tour path = solve(line, options).tour;
    EXPECT_EQ(at_start ? path.front() : path.back(), 4);
  }
}

TEST(Map, ShowsTheGrowingRingInTheInstancesUnits) {
  Options options = options_for(Method::sofm);
  std::vector<RingSnapshot> rings;
  options.on_epoch = [&](const RingSnapshot& ring) { rings.push_back(ring); };
  const Instance instance = random_instance(100, 1);
  EXPECT_EQ(solve(instance, options).tour, solve(instance, options_for(Method::sofm)).tour);
  ASSERT_GT(rings.size(), 10U);
  EXPECT_EQ(rings.back().epoch, std::ssize(rings));
  EXPECT_GE(rings.back().neurons.size(), 200U);
  const auto [low, high] = std::ranges::minmax(rings.back().neurons);
  EXPECT_NEAR(low, 0, 100);
  EXPECT_NEAR(high, 1000, 100);
}

TEST(Map, StopsInAnyEpochWithAValidTour) {
  const Instance instance = random_instance(3000, 1);
  for (Options options :
       {options_for(Method::sofm), options_for(Method::sofm, true), options_for(Method::kohonen)}) {
    std::atomic<bool> cancel = false;
    int epochs = 0;
    options.cancel = &cancel;
    options.on_epoch = [&](const RingSnapshot&) { cancel = ++epochs == 3; };
    const Result result = solve(instance, options);
    EXPECT_EQ(epochs, 3);
    EXPECT_EQ(result.stop, Stop::cancelled);
    EXPECT_TRUE(evaluate(instance, result.tour).valid);
    EXPECT_LT(gap(result.length, 0.7124 * 1000 * std::sqrt(3000)), 45) << "worse than the curve";
  }
}

}  // namespace
}  // namespace sofm::test
