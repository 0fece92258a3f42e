#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "bench/report/chart.hpp"

namespace sofm::bench {

/// std::monostate is what was not measured. A list shows only in JSON.
using Value =
    std::variant<std::monostate, bool, std::int64_t, double, std::string, std::vector<double>>;

inline Value if_known(std::optional<double> number) {
  return number ? Value(*number) : Value();
}

struct Cell {
  /// The key in JSON and, with spaces for underscores, the heading in text.
  std::string key;
  Value value;
  /// Of a double in text; by default enough for three significant digits.
  std::optional<int> decimals = std::nullopt;
};

using Row = std::vector<Cell>;

/// All rows have the same keys in the same order.
struct Table {
  std::string key;
  std::string caption;
  std::vector<Row> rows;
};

/// What a benchmark found.
struct Report {
  /// The machine, the build and the command.
  Row context;
  std::vector<Table> tables;
  std::vector<Chart> charts;
  std::vector<std::string> notes;
  /// What went wrong on the way. The other results still hold, but the exit status is 1.
  std::vector<std::string> failures;
};

/// Markdown, aligned so that it also reads well on a terminal.
std::string to_text(const Report& report);

std::string to_json(const Report& report);

}  // namespace sofm::bench
