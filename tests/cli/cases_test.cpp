#include <fstream>
#include <sstream>

#include "tests/cli/program.hpp"

namespace sofm::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

/// A row of cases/expected.tsv.
struct Case {
  std::string file;
  std::string flags;
  std::string answer;
  std::string topic;
};

void PrintTo(const Case& row, std::ostream* stream) {
  *stream << row.file;
}

std::vector<Case> read_cases() {
  std::ifstream table(SOFM_CASES "/expected.tsv");
  std::vector<Case> cases;
  std::string line;
  for (std::getline(table, line); std::getline(table, line);) {
    std::istringstream cells(line);
    auto& [file, flags, answer, topic] = cases.emplace_back();
    for (std::string* cell : {&file, &flags, &answer, &topic}) std::getline(cells, *cell, '\t');
  }
  return cases;
}

class Cases : public Program, public testing::WithParamInterface<Case> {
 protected:
  void expect_length(const std::string& method) {
    const Case& row = GetParam();
    const std::string problem = "\"$CASES\"/" + row.file + ' ' + row.flags;
    const Outcome solved = run("sofm solve " + problem + " --json -o route.csv -m " + method);
    ASSERT_EQ(solved.status, 0) << method << ": " << solved.errors;
    const double expected = std::stod(row.answer);
    EXPECT_NEAR(std::stod(member(solved.output, "length")), expected, 1e-12 * expected) << method;
    const Outcome checked = run("sofm check " + problem + " route.csv --json");
    EXPECT_EQ(member(checked.output, "valid"), "true") << checked.errors;
    EXPECT_EQ(member(checked.output, "length"), member(solved.output, "length"));
  }
};

TEST_P(Cases, GiveTheirAnswer) {
  const Case& row = GetParam();
  if (row.answer.starts_with("error: ")) {
    const Outcome outcome = run("sofm solve \"$CASES\"/" + row.file + ' ' + row.flags);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.errors, AllOf(HasSubstr(row.file), HasSubstr(row.answer.substr(7))));
    EXPECT_EQ(outcome.output, "");
    return;
  }
  expect_length("auto");
  if (!row.topic.starts_with("every method")) return;
  for (const char* const method :
       {"sofm", "ils", "vns", "grasp", "gls", "popmusic", "kohonen", "tabu"}) {
    expect_length(method);
  }
}

INSTANTIATE_TEST_SUITE_P(Table, Cases, testing::ValuesIn(read_cases()));

}  // namespace
}  // namespace sofm::test
