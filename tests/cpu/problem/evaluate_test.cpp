#include <gmock/gmock.h>

#include <numeric>

#include <sofm/error.hpp>
#include <sofm/evaluate.hpp>

#include "tests/support/instances.hpp"

namespace sofm::test {
namespace {

using testing::HasSubstr;

const Instance triangle = Instance::from_coordinates({0, 0, 3, 0, 3, 4});

TEST(Evaluate, MeasuresToursAndPaths) {
  const Verdict verdict = evaluate(triangle, {2, 1, 0});
  EXPECT_TRUE(verdict.valid);
  EXPECT_EQ(verdict.length, 12);
  EXPECT_EQ(verdict.exact_length, std::nullopt);
  EXPECT_EQ(evaluate(triangle, {2, 1, 0}, {true, {}, {}}).length, 7);
  EXPECT_EQ(evaluate(Instance::from_coordinates({5, 5}, 2, Metric::geo), {0}).exact_length, 0);
}

TEST(Evaluate, SaysWhyATourIsNotValid) {
  const std::vector<std::pair<Tour, const char*>> cases{{{0, 1, 1}, "city 2 again"},
                                                        {{0, 2}, "city 2 is missing"},
                                                        {{}, "city 1 is missing"},
                                                        {{0, 1, 3}, "stop 3"},
                                                        {{-1, 1, 2}, "stop 1"}};
  for (const auto& [tour, words] : cases) {
    EXPECT_FALSE(evaluate(triangle, tour).valid);
    EXPECT_THAT(evaluate(triangle, tour).reason, HasSubstr(words));
  }
}

TEST(Evaluate, HoldsAPathToItsEnds) {
  EXPECT_TRUE(evaluate(triangle, {0, 1, 2}, {false, 1, {}}).valid);
  EXPECT_THAT(evaluate(triangle, {0, 1, 2}, {true, 1, {}}).reason, HasSubstr("starts"));
  EXPECT_THAT(evaluate(triangle, {0, 1, 2}, {false, {}, 1}).reason, HasSubstr("ends"));
  EXPECT_THROW(evaluate(triangle, {0, 1, 2}, {true, 3, {}}), InputError);
  EXPECT_THROW(evaluate(triangle, {0, 1, 2}, {true, 1, 1}), InputError);
}

TEST(Evaluate, WantsFixedEdgesInTheirDirection) {
  for (const bool symmetric : {true, false}) {
    Instance instance = random_matrix(4, 1, symmetric);
    instance.set_fixed_edges({{3, 0}});
    EXPECT_TRUE(evaluate(instance, {0, 1, 2, 3}).valid);
    EXPECT_EQ(evaluate(instance, {3, 2, 1, 0}).valid, symmetric);
    EXPECT_FALSE(evaluate(instance, {0, 1, 3, 2}).valid);
    EXPECT_FALSE(evaluate(instance, {0, 1, 2, 3}, {true, {}, {}}).valid);
  }
}

TEST(Evaluate, CountsForbiddenEdges) {
  const Instance instance = Instance::from_matrix({0, 1, infinity, infinity, 0, 2, 4, 8, 0});
  EXPECT_EQ(evaluate(instance, {0, 1, 2}).exact_length, 7);
  const Verdict verdict = evaluate(instance, {2, 1, 0});
  EXPECT_FALSE(verdict.valid);
  EXPECT_EQ(verdict.forbidden_edges, 2);
  EXPECT_EQ(verdict.length, infinity);
}

TEST(Evaluate, LosesNoDigitsInLongSums) {
  const Instance whole = Instance::from_matrix({0, 0x1p53, 1, 0});
  EXPECT_EQ(evaluate(whole, {0, 1}).exact_length, (std::int64_t{1} << 53) + 1);

  // One long edge and then a thousand that a plain sum would round away.
  std::vector<double> line{-0x1p53};
  for (int step = 0; step <= 1000; ++step) line.push_back(step * 0.25);
  Tour tour(line.size());
  std::iota(tour.begin(), tour.end(), 0);
  EXPECT_EQ(evaluate(Instance::from_coordinates(line, 1), tour, {true, {}, {}}).length,
            0x1p53 + 250);
}

}  // namespace
}  // namespace sofm::test
