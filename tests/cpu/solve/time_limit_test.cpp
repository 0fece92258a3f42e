// The time limit, on a clock that counts its own readings.

#include <cmath>

#include "cpu/search/construct/subtours.hpp"
#include "cpu/search/lin_kernighan/engine.hpp"
#include "cpu/search/model/locality.hpp"
#include "cpu/solve/solve.hpp"
#include "tests/support/instances.hpp"
#include "tests/support/solving.hpp"
#include "tests/support/ticks.hpp"

namespace sofm::test {
namespace {

constexpr double never = 1e12;

Options one_thread(Method method = Method::automatic, bool paper = false) {
  return options_for(method, paper, 1);
}

/// Lets the limit fall in one phase after another of a run that would not end without it.
void expect_to_keep_every_limit(const Instance& instance, const Options& options) {
  // The steps between the limit and the end each look at the clock, but no loop goes round.
  constexpr int most_readings_late = 60;
  for (double limit = 1; limit < 6000; limit = std::ceil(1.7 * limit)) {
    SCOPED_TRACE(testing::Message() << to_string(options.method)
                                    << (options.paper ? " --paper" : "") << ", limit " << limit);
    Ticking run(options, limit);
    const Result result = solve_under(instance, run.options, run.control);
    EXPECT_TRUE(evaluate(instance, result.tour, options.route).valid);
    EXPECT_EQ(result.stop, Stop::time_limit);
    EXPECT_GE(run.ticks, limit);
    EXPECT_LE(run.ticks, limit + most_readings_late);
  }
}

TEST(TimeLimit, EndsEverySearchWhereverItFalls) {
  for (const Method method : {Method::automatic, Method::ils, Method::vns, Method::grasp,
                              Method::gls, Method::popmusic}) {
    expect_to_keep_every_limit(random_instance(120, 1), one_thread(method));
  }
  for (const Method method : {Method::ils, Method::vns, Method::grasp, Method::gls, Method::tabu}) {
    expect_to_keep_every_limit(random_instance(120, 1), one_thread(method, true));
  }
}

TEST(TimeLimit, EndsEveryMapWhereverItFalls) {
  Options options = one_thread(Method::sofm);
  options.map.rings = 2'000'000'000;
  options.map.cooling = 1 - 1e-9;
  expect_to_keep_every_limit(random_instance(40, 1), options);
  options.paper = true;
  expect_to_keep_every_limit(random_instance(40, 1), options);
  options.method = Method::kohonen;
  expect_to_keep_every_limit(random_instance(40, 1), options);
}

TEST(TimeLimit, LeavesAValidPathOfAnyKindOfInstance) {
  Options options = one_thread();
  options.route = {true, 3, 4};
  for (Instance instance : {random_matrix(400, 1, true), random_matrix(400, 1, false),
                            Instance::from_coordinates(random_coordinates(1100, 130, 1), 130)}) {
    instance.set_fixed_edges({{9, 5}, {5, 7}});
    for (const double limit : {0, 2, 3, 4, 30, 500}) {
      Ticking run(options, limit);
      const Result result = solve_under(instance, run.options, run.control);
      EXPECT_TRUE(evaluate(instance, result.tour, options.route).valid) << limit;
      EXPECT_EQ(result.stop, Stop::time_limit);
    }
  }
}

TEST(TimeLimit, MoreTimeGivesAShorterTour) {
  const Instance instance = random_instance(1000, 1);
  double length = infinity;
  for (const double limit : {1, 150, 10'000}) {
    Ticking run(one_thread(), limit);
    const double shorter = solve_under(instance, run.options, run.control).length;
    EXPECT_LT(shorter, length) << limit;
    length = shorter;
  }
}

TEST(TimeLimit, OneReadingOfAMatrixGivesAFairTour) {
  constexpr int count = 300;
  for (const bool symmetric : {false, true}) {
    const Instance instance = random_matrix(count, 1, symmetric);
    const double as_given = evaluate(instance, identity(count)).length;
    for (const double limit : {1.2 * count, 2.0 * count, 4.0 * count}) {
      Ticking run(one_thread(), limit);
      EXPECT_LT(solve_under(instance, run.options, run.control).length, as_given / 10) << limit;
    }
  }
}

// A scan must look at the clock in proportion to its work, and give up when the time is over.

TEST(TimeLimit, IsWatchedWhileWeightsAndPointsAreScanned) {
  constexpr int numbers = 1'000'000;
  for (const Instance& instance :
       {random_matrix(1000, 1, true),
        Instance::from_coordinates(random_coordinates(numbers / 2, 2, 1))}) {
    const auto pose = [&](Ticking& run) {
      return search::Problem(instance, Embedding(instance).points(), identity(instance.size()),
                             false, run.control);
    };
    Ticking ample(one_thread(), never);
    EXPECT_TRUE(pose(ample).has_costs());
    EXPECT_GE(ample.ticks, numbers / 100'000);
    Ticking scarce(one_thread(), 3);
    EXPECT_FALSE(pose(scarce).has_costs());
  }
}

TEST(TimeLimit, IsWatchedWhileManyDimensionsAreOrdered) {
  constexpr int count = 40'000;
  const std::vector<double> coordinates = random_coordinates(count, 4, 1);
  const Points points{coordinates.data(), count, 4};
  Ticking ample(one_thread(), never);
  EXPECT_NE(search::locality_order(points, ample.control).order, identity(count));
  EXPECT_GE(ample.ticks, count / 1000);
  Ticking none(one_thread(), 0);
  EXPECT_EQ(search::locality_order(points, none.control).order, identity(count));
}

TEST(TimeLimit, IsWatchedWhileCandidatesAreFoundAndATourDescends) {
  for (const Instance& instance : {random_instance(5000, 1), random_matrix(400, 1, true)}) {
    const Posed posed(instance);
    Ticking run(one_thread(), never);
    const search::Candidates candidates =
        search::find_candidates(posed.problem, {.ascent_steps = 0}, run.control);
    // A matrix's node costs a whole row.
    const int nodes_per_reading = instance.metric() == Metric::matrix ? 1 : 100;
    EXPECT_GE(run.ticks.exchange(0), instance.size() / nodes_per_reading);
    search::Engine engine(posed.problem, candidates, identity(instance.size()), search::quick_depth,
                          run.control);
    engine.activate_all();
    engine.optimize();
    EXPECT_GE(run.ticks, instance.size() / 50);
  }
}

TEST(TimeLimit, IsWatchedWhileSubtoursArePatched) {
  constexpr int count = 5000;
  Posed posed(random_instance(count, 1));
  const search::Candidates candidates =
      search::find_candidates(posed.problem, {.ascent_steps = 0}, posed.control);
  search::Links pairs(count);
  for (search::Node node = 0; node < count; ++node) pairs[node].fill(node ^ 1);

  Ticking ample(one_thread(), never);
  const search::Cycle patched = patch_subtours(posed.problem, candidates, pairs, ample.control);
  EXPECT_GE(ample.ticks, count / 500);
  Ticking scarce(one_thread(), 3);
  const search::Cycle strung = patch_subtours(posed.problem, candidates, pairs, scarce.control);
  ASSERT_TRUE(is_permutation_of(strung, count));
  EXPECT_GT(posed.problem.cost(strung), posed.problem.cost(patched));
}

}  // namespace
}  // namespace sofm::test
