#include "bench/report/report.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "bench/report/scale.hpp"
#include "bench/statistics.hpp"

namespace sofm::bench {
namespace {

using testing::DoubleEq;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

Report small_report() {
  Report report;
  report.context = {{"vector_instructions", "AVX2"}};
  const std::vector<double> samples{1.5, 2.5};
  report.tables = {{"runs",
                    "Two runs",
                    {{{"name", "a|b"}, {"mean_time", 0.012345}, {"gap", 1.0, 2}, {"all", samples}},
                     {{"name", "\"c\""}, {"mean_time", 10.0}, {"gap", {}}, {"all", samples}}}}};
  report.failures = {"it broke"};
  return report;
}

TEST(BenchReport, TextIsAlignedMarkdownWithoutTheSamples) {
  EXPECT_EQ(to_text(small_report()), R"(- vector instructions: AVX2

Two runs

| name | mean time |  gap |
| ---- | --------: | ---: |
| a\|b |    0.0123 | 1.00 |
| "c"  |        10 |    - |

- FAILED: it broke
)");
}

TEST(BenchReport, JsonHasEveryDigitAndSample) {
  std::string json = to_json(small_report());
  std::erase_if(json, [](char byte) { return byte == ' ' || byte == '\n'; });
  EXPECT_EQ(json, R"({"context":{"vector_instructions":"AVX2"},"runs":[)"
                  R"({"name":"a|b","mean_time":0.012345,"gap":1.0,"all":[1.5,2.5]},)"
                  R"({"name":"\"c\"","mean_time":10.0,"gap":null,"all":[1.5,2.5]}],)"
                  R"("notes":[],"failures":["itbroke"]})");
}

TEST(BenchChart, EscapesNamesAndLeavesOutWhatAnAxisCannotShow) {
  const Series series{"a&b", {{0, 1}, {1, 0}, {10, 2}, {5, NAN}}};
  const std::string svg = to_svg({{"<script>", {"seconds", true}, {"gap"}, {series}}});
  EXPECT_THAT(svg, Not(HasSubstr("<script")));
  EXPECT_THAT(svg, HasSubstr("a&#38;b"));
  EXPECT_THAT(svg, HasSubstr("points='68.0,220.0 338.0,36.0 '"));
}

TEST(BenchChart, ScalesEndOnRoundNumbers) {
  EXPECT_THAT(Scale({3.2, 7.5}, false).ticks(), ElementsAre(0, 2, 4, 6, 8));
  EXPECT_THAT(Scale({-1, 3.5}, false).ticks(), ElementsAre(-1, 0, 1, 2, 3, 4));
  EXPECT_THAT(Scale({0}, false).ticks(), ElementsAre(0, 1));
  EXPECT_THAT(Scale({0.3, 12}, true).ticks(), ElementsAre(DoubleEq(0.1), 1, 10, 100));
  EXPECT_DOUBLE_EQ(Scale({1, 100}, true).fraction(10), 0.5);
}

TEST(BenchStatistics, SummarizesSamples) {
  const Summary summary = summarize({9, 1, 2, 4});
  EXPECT_EQ(summary.least, 1);
  EXPECT_EQ(summary.median, 3);
  EXPECT_EQ(summary.most, 9);
  EXPECT_EQ(summary.mean, 4);
  EXPECT_DOUBLE_EQ(summary.deviation, std::sqrt(38.0 / 3));
  EXPECT_EQ(summarize({5, 1, 2}).median, 2);
  EXPECT_EQ(summarize({5}).deviation, 0);
  EXPECT_EQ(gap_percent(210, 200), 5);
  EXPECT_EQ(gap_percent(0, 0), 0);
}

}  // namespace
}  // namespace sofm::bench
