#include "cpu/io/table/weight_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "cpu/io/model/reading.hpp"
#include "cpu/io/text/strings.hpp"

namespace sofm::io {
namespace {

enum class Triangle { neither, lower, upper };

/// The one triangle whose weights all pass the test.
template <class Test>
Triangle find_triangle(const std::vector<double>& weights, std::size_t size, Test test) {
  bool upper = size > 2;
  bool lower = size > 2;
  for (std::size_t row = 0; row < size && (upper || lower); ++row) {
    for (std::size_t column = 0; column < row; ++column) {
      lower = lower && test(weights[row * size + column]);
      upper = upper && test(weights[column * size + row]);
    }
  }
  return upper == lower ? Triangle::neither : upper ? Triangle::upper : Triangle::lower;
}

void mirror_into(Triangle empty, std::vector<double>& weights, std::size_t size) {
  for (std::size_t row = 0; row < size; ++row) {
    for (std::size_t column = 0; column < row; ++column) {
      double& lower = weights[row * size + column];
      double& upper = weights[column * size + row];
      lower = upper = empty == Triangle::upper ? lower : upper;
    }
  }
}

/// Of the weights off the diagonal.
struct Tally {
  std::size_t missing = 0;
  std::size_t zeros = 0;
  std::size_t negatives = 0;
  /// Of the negative ones.
  double least = 0;
  double most = -no_road;
};

Tally forbid_roads(std::vector<double>& weights, std::size_t size,
                   std::optional<double> forbidden) {
  Tally tally;
  for (std::size_t city = 0; city < size; ++city) weights[city * size + city] = no_road;
  for (double& weight : weights) {
    tally.missing += std::isnan(weight) ? 1 : 0;
    weight = std::isnan(weight) ? no_road : or_no_road(weight, forbidden);
    tally.zeros += weight == 0 ? 1 : 0;
    if (weight >= 0) continue;
    ++tally.negatives;
    tally.least = std::min(tally.least, weight);
    tally.most = std::max(tally.most, weight);
  }
  return tally;
}

}  // namespace

double WeightReader::read_word(std::string_view cell, std::size_t column) {
  if (cell == "∞") return no_road;
  // Some servers write "284s".
  if (const auto seconds = parse_digits(cell.substr(0, cell.size() - 1));
      seconds && cell.back() == 's')
    return static_cast<double>(*seconds);
  if (!cell.empty() && !is_no_value(cell) && cell != "x" && cell != "X") {
    lines_.fail(
        fmt::format("{} in column {} is not a distance; an empty cell or inf forbids the edge",
                    quote(cell), column + 1));
  }
  if (word_.empty()) std::tie(word_, word_line_) = std::pair(cell, lines_.line_number());
  return missing;
}

Document::Contents WeightReader::finish(std::vector<double> weights, const NameList& names,
                                        bool may_be_chart, std::vector<std::string> notices) const {
  numbers_.finish();
  const auto size = static_cast<std::size_t>(std::llround(std::sqrt(weights.size())));
  const auto is_filler = [&](double weight) {
    return std::isnan(weight) || weight == 0 || weight == forbidden_;
  };
  const auto is_infinite = [](double weight) { return std::isinf(weight); };
  if (const Triangle empty = find_triangle(weights, size, is_filler);
      may_be_chart && empty != Triangle::neither) {
    mirror_into(empty, weights, size);
    notices.push_back(fmt::format(
        "Only half of the distances between the {} cities are given, so each holds both "
        "ways; inf in the other half would forbid the way back.",
        size));
  } else if (may_be_chart && find_triangle(weights, size, is_infinite) != Triangle::neither) {
    notices.emplace_back(
        "Half of the matrix is infinite, which forbids those edges; leave it empty if they go both "
        "ways.");
  }
  const Tally tally = forbid_roads(weights, size, forbidden_);
  if (tally.missing > 0 && !word_.empty()) {
    notices.push_back(
        fmt::format("{} has {}; such a cell forbids its edge, unless a distance is filled in.",
                    lines_.place(word_line_), quote(word_)));
  }
  // A few zeros are stops at one address, and different negative weights are gains.
  const bool many_zeros = tally.zeros > 3 && tally.zeros > weights.size() / 10;
  const bool one_negative = tally.least == tally.most;
  if (!forbidden_ && (many_zeros || one_negative)) {
    notices.push_back(
        fmt::format("The distance {0} was taken as such, {1} times in all; if it means no road, "
                    "give --forbidden {0}.",
                    one_negative ? tally.least : 0, one_negative ? tally.negatives : tally.zeros));
  }
  Document::Contents contents(
      at_line(lines_, 0, [&] { return Instance::from_matrix(std::move(weights)); }));
  (names.are_whole_numbers() ? contents.ids : contents.labels) = names;
  contents.notices = std::move(notices);
  contents.sheet.decimal_mark = numbers_.decimal_mark();
  return contents;
}

}  // namespace sofm::io
