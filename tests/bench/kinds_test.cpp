#include "bench/kinds.hpp"

#include <gmock/gmock.h>

#include <sofm/error.hpp>

#include "bench/subject.hpp"
#include "tests/support/solving.hpp"

namespace sofm::bench {
namespace {

Instance make(std::string_view name, int cities, std::uint64_t seed) {
  Random random(seed);
  return std::ranges::find(kinds(), name, &Kind::name)->make(cities, random);
}

TEST(BenchKinds, EachIsWholeRepeatableAndAsSymmetricAsItsName) {
  std::vector<std::string_view> asymmetric;
  for (const Kind& kind : kinds()) {
    const Instance instance = make(kind.name, 30, 1);
    EXPECT_EQ(instance.size(), 30) << kind.name;
    EXPECT_TRUE(instance.is_integral()) << kind.name;
    const auto length = [](const Instance& made) {
      return evaluate(made, test::identity(30)).length;
    };
    EXPECT_EQ(length(make(kind.name, 30, 1)), length(instance)) << kind.name;
    EXPECT_NE(length(make(kind.name, 30, 2)), length(instance)) << kind.name;
    if (!instance.is_symmetric()) asymmetric.push_back(kind.name);
  }
  EXPECT_THAT(asymmetric,
              testing::ElementsAre("sparse-directed", "random-directed", "closed-directed", "crane",
                                   "tilted", "flow-shop", "disk", "streets"));
}

TEST(BenchKinds, AreNamedAsSubjects) {
  EXPECT_EQ(expand_kinds({"a", "kinds"}).size(), 18);
  const Subject subject = load_subject("kind:blocks:2", Optima());
  EXPECT_EQ(subject.instance.size(), 10'000);
  EXPECT_NE(subject.instance.coordinates(),
            load_subject("kind:blocks", Optima()).instance.coordinates());
  for (const char* name : {"kind:", "kind:cubes", "kind:blocks:", "kind:blocks:x"}) {
    EXPECT_THAT([&] { load_subject(name, Optima()); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr("kind:flow-shop")));
  }
}

TEST(BenchKinds, TheDefaultTakesNoMissingRoad) {
  for (const char* name : {"sparse", "sparse-directed"}) {
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      EXPECT_LT(solve(make(name, 400, seed), test::options_for(Method::automatic)).length, no_road)
          << name << ", seed " << seed;
    }
  }
}

}  // namespace
}  // namespace sofm::bench
