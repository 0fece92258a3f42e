// How the default method spends its time, threads and memory.

#include <cmath>

#include "cpu/methods/speedometer.hpp"
#include "cpu/solve/population_plan.hpp"
#include "cpu/solve/solve.hpp"
#include "tests/support/instances.hpp"
#include "tests/support/solving.hpp"

namespace sofm::test {
namespace {

using methods::Means;
using methods::plan_population;
using methods::PopulationPlan;

Means a_minute_for_a_million(int threads, double bytes) {
  return {.nodes = 1'000'000,
          .threads = threads,
          .divisible = true,
          .bytes = bytes,
          .microseconds = infinity,
          .microseconds_of_one = 60,
          .tours_before = 12};
}

TEST(PopulationPlan, MoreThreadsNeverMeanFewerTours) {
  double tours = 0;
  for (const int threads : {2, 8, 11, 32, 64}) {
    const PopulationPlan plan =
        plan_population(a_minute_for_a_million(threads, 16e9)).value_or(PopulationPlan{});
    EXPECT_GT(plan.tours, tours) << threads;
    EXPECT_EQ(plan.builders, threads);
    tours = plan.tours;
  }
}

TEST(PopulationPlan, ShortMemoryBoundsTheBuildersAndPartsButNotTheMethod) {
  for (const double bytes : {1.5e8, 3e8, 2e9}) {
    const PopulationPlan plan =
        plan_population(a_minute_for_a_million(64, bytes)).value_or(PopulationPlan{});
    EXPECT_GE(plan.tours, 20) << bytes;
    ASSERT_GT(plan.part_size, 0);
    EXPECT_LT(16.0 * plan.most_tours * plan.part_size * plan.builders, bytes - 1e8);
  }
  EXPECT_FALSE(plan_population(a_minute_for_a_million(64, 1e8)));
}

TEST(PopulationPlan, AMatrixIsNeverDividedAndAMomentIsForKicks) {
  Means means = a_minute_for_a_million(8, 16e9);
  means.divisible = false;
  EXPECT_EQ(plan_population(means).value_or(PopulationPlan{.part_size = 1}).part_size, 0);
  means.microseconds_of_one = 2;
  EXPECT_FALSE(plan_population(means));
}

TEST(PopulationPlan, TimeForOneTourIsUsedInPartsUnlessTheTourIsBredAlready) {
  Means means = a_minute_for_a_million(2, 16e9);
  means.microseconds_of_one = 4;
  EXPECT_FALSE(plan_population(means));
  means.tours_before = 0;
  EXPECT_GT(plan_population(means).value_or(PopulationPlan{}).part_size, 0);
  means.microseconds_of_one = 1;
  EXPECT_FALSE(plan_population(means));
}

TEST(Memory, TooLittleForWholeToursStillBreedsAndRepeats) {
  constexpr int count = 10'000;
  Instance instance = random_instance(count, 1);
  instance.set_fixed_edges({{0, 1}});
  Options options = options_for(Method::automatic);
  options.route.open = true;
  options.iterations = 4;
  options.memory = 600 * count;
  std::vector<std::string_view> phases;
  options.on_progress = [&](const Progress& progress) { phases.push_back(progress.phase); };
  const Result result = solve(instance, options);
  EXPECT_THAT(phases, testing::AllOf(testing::Contains("crossover"),
                                     testing::Not(testing::Contains("population"))));
  EXPECT_LT(result.length - instance.distance(0, 1), 1.012 * 0.7124 * 1000 * std::sqrt(count));
  EXPECT_EQ(solve(instance, options).tour, result.tour);
}

TEST(Speedometer, ScalesWhatTheTimeAllows) {
  methods::Speedometer speed;
  EXPECT_DOUBLE_EQ(speed.microseconds_in(1), 1e6);
  speed.record(1e6, 4);
  EXPECT_NEAR(speed.microseconds_in(1), 2.5e5, 1e3);
}

TEST(FirstDescent, ARunStoppedWithinItKeepsTheBlocksThatAreDone) {
  const Instance instance = random_instance(30'000, 1);
  const auto length_when = [&](const auto& is_over) {
    Options options = options_for(Method::automatic, false, 1);
    // This clock stands still until it jumps past the limit, which allows the least effort.
    options.time_limit = 0.1;
    double now = 0;
    int readings_in_descent = -1;
    options.on_progress = [&](const Progress& progress) {
      if (progress.phase == "descent") readings_in_descent = std::max(readings_in_descent, 0);
    };
    Control control(options, [&] {
      if (readings_in_descent < 0) return now;
      ++readings_in_descent;
      if (is_over(readings_in_descent)) now = 1;
      return now;
    });
    return solve_under(instance, options, control).length;
  };
  const double of_map = length_when([](int /*readings*/) { return true; });
  const double of_one_block = length_when([](int readings) { return readings > 1000; });
  const double of_two_blocks = length_when([](int readings) { return readings > 2000; });
  EXPECT_LT(of_one_block, 0.985 * of_map);
  EXPECT_LT(of_two_blocks, 0.985 * of_one_block);
}

}  // namespace
}  // namespace sofm::test
