#include <gmock/gmock.h>

#include <limits>

#include <sofm/io.hpp>

#include "tests/support/files.hpp"

namespace sofm::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr double forbidden = std::numeric_limits<double>::infinity();

void expect_weights(const Numbers& expected, std::initializer_list<const char*> texts) {
  for (const char* const text : texts) {
    SCOPED_TRACE(text);
    EXPECT_EQ(refusal(text, as_matrix()), "accepted");
    if (refusal(text, as_matrix()) != "accepted") continue;
    EXPECT_EQ(parse(text, as_matrix()).instance().weights(), expected);
  }
}

TEST(Matrix, ReadsWithAndWithoutLabels) {
  expect_weights({0, 5, 7.5, 4, 0, 3, 9, 8, 0},
                 {"0,5,7.5\n4,0,3\n9,8,0",
                  "0;5;7,5;\n4;0;3;\n9;8;0;\n",
                  "3\n0 5 7.5\n4 0 3\n9 8 0\n",
                  "Driving times\n0 5 7.5\n4 0 3\n9 8 0\n",
                  ",5,7.5\n4,,3\n9,8,\n",
                  "-,5,7.5\n4,-,3\n9,8,-\n",
                  "x,5,7.5\n4,x,3\n9,8,x\n",
                  "999,5,7.5\n4,999,3\n9,8,999\n",
                  "\t5\t7.5\n4\t\t3\n9\t8\t\n",
                  ",A,B,C\nA,0,5,7.5\nB,4,0,3\nC,9,8,0\n",
                  "Minutes,,,\n\nfrom/to,A,B,C\nA,0,5,7.5\nB,4,0,3\nC,9,8,0\n",
                  "A,B,C\n0,5,7.5\n4,0,3\n9,8,0\n",
                  "A,0,5,7.5\nB,4,0,3\nC,9,8,0\n",
                  "A B C\nA 0 5 7.5\nB 4 0 3\nC 9 8 0\n",
                  ",C,A,B\nA,7.5,-,5\nB,3,4,-\nC,-,9,8\n",
                  ",0,1,2\n0,0,5,7.5\n1,4,0,3\n2,9,8,0\n",
                  "id,17,4,9\n17,0,5,7.5\n4,4,0,3\n9,9,8,0\n",
                  "   0  1  2\n0  0  5  7.5\n1  4  0  3\n2  9  8  0\n",
                  "     [,1] [,2] [,3]\n[1,] 0 5 7.5\n[2,] 4 0 3\n[3,] 9 8 0\n",
                  "0,1,2\n0,5,7.5\n4,0,3\n9,8,0\n",
                  "1,0,5,7.5\n2,4,0,3\n3,9,8,0\n",
                  ",,A,B,C\n,A,0,5,7.5\n,B,4,0,3\n,C,9,8,0\n",
                  ",A,B,C,\nA,,5,7.5,\nB,4,,3,\nC,9,8,,\n,,,,\n",
                  "A,,5,7.5\nB,4,,3\nC,9,8,\n"});
  expect_weights({0}, {"0\n", ",A\nA,0\n"});
  expect_weights({0, 1, 2, 0},
                 {"0,1\n2,0\n", ",A,B\nA,0,1\nB,2,0\n", "A,B\n0,1\n2,0\n", ",1\n2,\n"});
  expect_weights({0, 5, 7, 5, 0, 3, 7, 3, 0}, {",5,7\n5,,3\n7,3,\n"});
}

TEST(Matrix, KeepsLabelsAndNeedsNoFlagIfTheyAgree) {
  const Document document = parse(",Köln,Bad Ems,X\nKöln,0,5,7\nBad Ems,4,0,3\nX,9,8,0\n");
  EXPECT_EQ(document.instance().metric(), Metric::matrix);
  EXPECT_FALSE(document.instance().is_symmetric());
  EXPECT_EQ(document.find_city("bad ems"), 1);
  EXPECT_EQ(parse("id,17,4\n17,0,5\n4,4,0\n", as_matrix()).id(1), "4");
}

TEST(Matrix, BlankOrInfinityForbidsAnEdge) {
  expect_weights({0, forbidden, 7, 4, 0, forbidden, 9, 8, 0},
                 {"0,,7\n4,0,\n9,8,0\n", "0 inf 7\n4 0 Infinity\n9 8 0\n",
                  "0\t\t7\n4\t0\t\n9\t8\t0\n", ",A,B,C\nA,,∞,7\nB,4,,INF\nC,9,8,\n"});
  expect_weights({0, forbidden, forbidden, 4, 0, 3, 9, 8, 0},
                 {",A,B,C\nA,,,\nB,4,,3\nC,9,8,\n", "0,,\n4,0,3\n9,8,0\n"});
  expect_weights({0, 5, 7, forbidden, 0, forbidden, 9, 8, 0}, {",5,7\n,,\n9,8,\n"});
  expect_weights({0, 5, 7, forbidden, 0, 3, forbidden, 8, 0}, {",5,7\n,,3\n,8,\n"});
  expect_weights({0, 5, forbidden, 4, 0, forbidden, 9, 8, 0}, {",5,\n4,,\n9,8,\n"});
}

TEST(Matrix, WordsAndTheLargestDoubleMeanNoRoad) {
  const Numbers expected{0, forbidden, 7, 4, 0, forbidden, 9, 8, 0};
  expect_weights(expected, {"0,null,7\n4,0,NULL\n9,8,0\n", "0 NA 7\n4 0 NaN\n9 8 0\n",
                            "0;#N/A;7\n4;0;-\n9;8;0\n",
                            "0,1.7976931348623157e308,7\n4,0,1.79769E+308\n9,8,0\n"});
  EXPECT_THAT(parse("0,1,7\n4,0,None\n9,8,0\n", as_matrix()).notices(),
              ElementsAre(HasSubstr("Line 2 has \"None\"")));

  const char* const minus_ones = "0,-1,7\n4,0,-1\n9,8,0\n";
  ReadOptions options = as_matrix();
  EXPECT_THAT(parse(minus_ones, options).notices(), ElementsAre(HasSubstr("--forbidden -1")));
  EXPECT_THAT(parse("0,-1,7\n4,0,-2\n0,8,0\n", options).notices(), IsEmpty());
  options.forbidden = -1;
  EXPECT_EQ(parse(minus_ones, options).instance().weights(), expected);
  EXPECT_EQ(
      parse("DIMENSION: 3\nEDGE_WEIGHT_SECTION\n0 -1 7 4 0 -1 9 8 0", options).instance().weights(),
      expected);
  EXPECT_TRUE(parse("0,-1,-1\n4,0,-1\n9,8,0\n", options).instance().is_symmetric());
  options.matrix = false;
  EXPECT_THAT(refusal("x,y\n1,2\n", options), HasSubstr("--forbidden"));
}

TEST(Matrix, MirrorsATriangleInAnyLayout) {
  const Numbers expected{0, 5, 7, 9, 5, 0, 3, 8, 7, 3, 0, 2, 9, 8, 2, 0};
  const std::initializer_list<const char*> unlabelled{
      "0\n5,0\n7,3,0\n9,8,2,0\n",
      "4\n0\n5 0\n7 3 0\n9 8 2 0\n",
      "5\n7 3\n9 8 2\n",
      "5,,\n7,3,\n9,8,2\n",
      "0 5 7 9\n0 3 8\n0 2\n0\n",
      "5,7,9\n3,8\n2\n",
      "inf\n5,0\n7,3,0\n9,8,2,0\n",
      "[[], [5], [7, 3], [9, 8, 2]]",
      "[[5, 7, 9], [3, 8], [2], []]",
      "5,7,9\n,3,8\n,,2\n",
      "0,5,7,9\n0,0,3,8\n0,0,0,2\n0,0,0,0\n",
      "0,-,-,-\n5,0,-,-\n7,3,0,-\n9,8,2,0\n",
      "NA NA NA NA\n5 NA NA NA\n7 3 NA NA\n9 8 2 NA\n",
      "  1 2 3\n2 5\n3 7 3\n4 9 8 2\n"};
  const std::initializer_list<const char*> labelled{
      ",A,B,C,D\nA,0\nB,5,0\nC,7,3,0\nD,9,8,2,0\n",
      ",A,B,C,D\nA,,,,\nB,5,,,\nC,7,3,,\nD,9,8,2,\n",
      "A\n5,B\n7,3,C\n9,8,2,D\n",
      "Miles\nA,,,\n5,B,,\n7,3,C,\n9,8,2,D\n",
      "4\nA\nB 5\nC 7 3\nD 9 8 2\n",
      "  A B C\nB 5\nC 7 3\nD 9 8 2\n",
      ",B,C,D\nA,5,7,9\nB,,3,8\nC,,,2\n",
      "A,5,7,9\n,B,3,8\n,,C,2\n,,,D\n",
      "A,B,C,D\n0\n5,0\n7,3,0\n9,8,2,0\n",
      ",A,B,C,D\nA,-,5,7,9\nB,-,-,3,8\nC,-,-,-,2\nD,-,-,-,-\n"};
  expect_weights(expected, unlabelled);
  expect_weights(expected, labelled);
  for (const char* const text : labelled) {
    const Document chart = parse(text);
    EXPECT_EQ(chart.label(0) + chart.label(1) + chart.label(3), "ABD") << text;
    EXPECT_THAT(chart.notices(), ElementsAre(HasSubstr("half"))) << text;
  }
  expect_weights({0, 5, 7, forbidden, 0, 3, forbidden, forbidden, 0},
                 {"0,5,7\ninf,0,3\ninf,inf,0\n"});
  EXPECT_THAT(refusal(",C,B,A\nB,5\nC,7,3\nD,9,8,2\n"), HasSubstr("different orders"));
  EXPECT_NE(refusal("0\n5,0\n7,0\n9,8,2,0\n", as_matrix()), "accepted");
}

TEST(Matrix, IsNotTakenForPointsWhateverItsDiagonal) {
  EXPECT_THAT(refusal("1.5,5.5,7.5,9.5\n5.5,2.5,3.5,8.5\n7.5,3.5,0.5,2.5\n9.5,8.5,2.5,4.5\n"),
              HasSubstr("--matrix"));
}

TEST(Matrix, NamesThePlaceAndCauseOfAFault) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"0,5,7\n4,0,3\n", "2 rows and 3 columns"},
      {"0,5\n4,0\n9,8\n", "line 3: the matrix is not square"},
      {"0,5,7\n4,0\n9,8,0\n", "line 2: the row has 2"},
      {"0,5,7\n4,0,3,1\n9,8,0\n", "line 2: the row has 4"},
      {"0,5,7\n4,0,1O\n9,8,0\n", R"(line 2: "1O" in column 3)"},
      {"0,far,7\n4,0,3\n9,8,0\n", R"(line 1: "far" in column 2)"},
      {"0,5,7\n-inf,0,3\n9,8,0\n", "line 2"},
      {",A,B,C\nB,0,5,7\nA,4,0,3\nD,9,8,0\n", "other cities"},
      {",1,2,3\n1,,1,2\n2,1,,1\n3,2,1,\n", "--header"},
      {"name\n", "no row holds distances"},
      {"5\n7\n9\n", "no row holds distances"},
  };
  for (const auto& [text, words] : cases) {
    EXPECT_THAT(refusal(text, as_matrix()), HasSubstr(words)) << text;
  }
}

TEST(Matrix, RefusesTooManyCitiesAtTheFirstRow) {
  std::string row = "0";
  for (int city = 0; city < max_matrix_cities; ++city) row += ",1";
  EXPECT_THAT(refusal(row, as_matrix()), HasSubstr("30000"));
}

}  // namespace
}  // namespace sofm::test
