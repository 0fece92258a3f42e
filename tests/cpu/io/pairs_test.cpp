#include <gmock/gmock.h>

#include <limits>

#include <sofm/io.hpp>

#include "tests/support/files.hpp"

namespace sofm::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

ReadOptions as_pairs(std::vector<std::string> columns = {}) {
  ReadOptions options = with_columns(std::move(columns));
  options.pairs = true;
  return options;
}

void expect_triangle(const char* text, const ReadOptions& options) {
  SCOPED_TRACE(text);
  ASSERT_EQ(refusal(text, options), "accepted");
  const Document document = parse(text, options);
  EXPECT_EQ(document.instance().weights(), (Numbers{0, 5, 7.5, 5, 0, 3, 7.5, 3, 0}));
  EXPECT_THAT(document.notices(), IsEmpty());
}

TEST(Pairs, AreNotTakenForPointsBecauseOfARowOfTotals) {
  EXPECT_THAT(
      refusal("place1,place2,km,seconds\nA,B,5.5,9\nA,C,7,8\nB,C,3,4\nTotal,,15.5,21\n", {}),
      HasSubstr("the cost of a pair"));
}

TEST(Pairs, AreFoundByTheirHeadings) {
  for (
      const char* const text : {
          "from,to,distance\nA,B,5\nA,C,7.5\nB,C,3\n",
          "Roads\n\nKm;Origin;Destination\n5;Bad Ems;B\n7,5;Bad Ems;C\n3;B;C\n",
          "source target weight\n2 3 3\n1 2 5\n1 3 7.5\n",
          "# from to cost\n0 1 5\n0 2 7.5\n1 2 3\n",
          "id,InputID,TargetID,Distance\n1,1,2,5\n2,1,3,7.5\n3,2,3,3\n",
          ",city1,city2,d\n0,A,B,5\n1,A,C,7.5\n2,B,C,3\n",
          "level_0,level_1,0\nA,B,5\nA,C,7.5\nB,C,3\n",
          "origin,lat,lon,destination,km\nA,1,1,B,5\nA,1,1,C,7.5\nB,2,2,C,3\n",
          "from,to,distance\n-,-,km\nA,B,5\nA,C,7.5\nB,C,3\n",
          "i,j,cost\n1.0,2.0,5\n1.0,3.0,7.5\n2.0,3.0,3\n",
          "from,x1,y1,to,x2,y2,km\nA,1,1,B,2,2,5\nA,1,1,C,3,3,7.5\nB,2,2,C,3,3,3\n",
          "from,to,cost\nA,A,0\nA,B,5\nA,C,7.5\nB,A,5\nB,C,3\nC,A,7.5\nC,B,3\nC,B,3\n",
          R"([{"from":"A","to":"B","km":5},{"from":"A","to":"C","km":7.5},{"from":"B","to":"C","km":3}])",
          "{'A': {'B': 5, 'C': 7.5}, 'B': {'C': 3}}",
      })
    expect_triangle(text, {});
  expect_triangle("from,to,distance\nA,B,5\nA,C,7.5\nB,C,3\n", as_matrix());
}

TEST(Pairs, NeedTheFlagWithoutHeadings) {
  for (const char* const text :
       {"A B 5\nA C 7.5\nB C 3\n", "3 3\n1 2 5\n1 3 7.5\n2 3 3\n", "p,q,r\nA,B,5\nA,C,7.5\nB,C,3\n",
        "[(0, 1, {'weight': 5}), (0, 2, {'weight': 7.5}), (1, 2, {'weight': 3})]"})
    expect_triangle(text, as_pairs());
  expect_triangle("5,A,B,1\n7.5,A,C,1\n3,B,C,1\n", as_pairs({"2", "3", "1"}));
  EXPECT_THAT(refusal("A,B,5.5,1.5\nA,C,7.5,2.5\nB,C,3.5,1.5\nC,A,1.5,1.5\n"),
              HasSubstr("--pairs"));
}

TEST(Pairs, AreNotSeenInStopsOrMatrices) {
  EXPECT_EQ(parse("name,from,to,lat,lon\nA,8,12,1,2\nB,8,14,3,4\n").instance().metric(),
            Metric::haversine);
  EXPECT_EQ(parse("u,v,weight\n0.5,2,1\n3.5,4,1\n").instance().dimensions(), 2);
  EXPECT_EQ(parse(",Source,Time,Target\nSource,0,1,2\nTime,1,0,3\nTarget,2,3,0\n").label(1),
            "Time");
}

TEST(Pairs, HoldOneWayIfAnyIsGivenBothWays) {
  constexpr double none = std::numeric_limits<double>::infinity();
  const Document directed = parse("from,to,km\nA,B,5\nB,A,6\nB,C,3\nC,A,NA\n");
  EXPECT_EQ(directed.instance().weights(), (Numbers{0, 5, none, 6, 0, 3, none, none, 0}));
  EXPECT_THAT(directed.notices(), ElementsAre(HasSubstr("2 of 6 ways"), HasSubstr("\"NA\"")));
  const Document twice = parse("from,to,km\nA,B,5\nA,B,4\nA,B,6\n");
  EXPECT_EQ(twice.instance().distance(1, 0), 4);
  EXPECT_THAT(twice.notices(), ElementsAre(HasSubstr("lowest")));
}

TEST(Pairs, NameThePlaceAndCauseOfAFault) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"from,to,km\nA,B,5\nA,C,far\n", R"(line 3: "far" in column 3)"},
      {"from,to,km\nA,B,5\n,C,3\n", "line 3: there is no city"},
      {"from,to,km\nA,B,5\nA,Washington, DC,3\n", "line 3: the row has 4 cells"},
      {"from,to,km\nA,B,5\nA,C\n", "line 3: the row has 2 cells"},
      {"from,to\n1,2\n2,3\n", "no cost"},
      {"start_vid,end_vid\n1,2\n1,3\n2,3\n", "no cost"},
      {"from,to,km,minutes\nA,B,5,6\n", "--pairs --columns from,to,km"}};
  for (const auto& [text, words] : cases) EXPECT_THAT(refusal(text), HasSubstr(words)) << text;
  EXPECT_THAT(refusal("A,B,5\n", as_pairs({"1", "2"})), HasSubstr("three columns"));
}

TEST(Pairs, AreRefusedAtTheirLimitsBeforeTheMatrixIsMade) {
  const auto chain = [](int cities) {
    std::string text = "from,to,km\n";
    for (int city = 1; city < cities; ++city)
      text += std::to_string(city) + ',' + std::to_string(city + 1) + ",1\n";
    return text;
  };
  EXPECT_THAT(refusal(chain(10'001)), HasSubstr("limit of 10000"));
  EXPECT_THAT(refusal(chain(max_matrix_cities + 1)),
              HasSubstr("line 30001: there are more cities"));
  std::string again = chain(3);
  for (int row = 0; row < 101'000; ++row) again += "1,2,1\n";
  EXPECT_THAT(refusal(again), HasSubstr("more rows than the limit"));
}

}  // namespace
}  // namespace sofm::test
