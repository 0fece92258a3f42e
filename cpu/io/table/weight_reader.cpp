#include "cpu/io/table/weight_reader.hpp"

#include <fmt/format.h>

#include <cmath>
#include <tuple>
#include <utility>

#include "cpu/io/model/reading.hpp"
#include "cpu/io/text/strings.hpp"

namespace sofm::io {
namespace {

/// Fills a triangle that is all missing or 0 from the other, and returns whether there was one.
bool mirror_chart(std::vector<double>& weights, std::size_t size) {
  if (size < 3) return false;
  const auto is_filler = [](double weight) { return std::isnan(weight) || weight == 0; };
  bool upper_is_empty = true;
  bool lower_is_empty = true;
  for (std::size_t row = 0; row < size && (upper_is_empty || lower_is_empty); ++row) {
    for (std::size_t column = 0; column < row; ++column) {
      lower_is_empty = lower_is_empty && is_filler(weights[row * size + column]);
      upper_is_empty = upper_is_empty && is_filler(weights[column * size + row]);
    }
  }
  if (upper_is_empty == lower_is_empty) return false;
  for (std::size_t row = 0; row < size; ++row) {
    for (std::size_t column = 0; column < row; ++column) {
      double& lower = weights[row * size + column];
      double& upper = weights[column * size + row];
      lower = upper = upper_is_empty ? lower : upper;
    }
  }
  return true;
}

/// Of the weights off the diagonal.
struct Tally {
  std::size_t missing = 0;
  std::size_t zeros = 0;
  std::size_t minus_ones = 0;
  std::size_t negatives = 0;
};

Tally forbid_roads(std::vector<double>& weights, std::size_t size,
                   std::optional<double> forbidden) {
  Tally tally;
  for (std::size_t city = 0; city < size; ++city) weights[city * size + city] = no_road;
  for (double& weight : weights) {
    tally.missing += std::isnan(weight) ? 1 : 0;
    weight = std::isnan(weight) ? no_road : or_no_road(weight, forbidden);
    tally.zeros += weight == 0 ? 1 : 0;
    tally.minus_ones += weight == -1 ? 1 : 0;
    tally.negatives += weight < 0 ? 1 : 0;
  }
  return tally;
}

}  // namespace

double WeightReader::read_word(std::string_view cell, std::size_t column) {
  if (cell == "∞") return no_road;
  if (!cell.empty() && !is_no_value(cell)) {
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
  if (may_be_chart && mirror_chart(weights, size)) {
    notices.push_back(fmt::format(
        "Only half of the distances between the {} cities are given, so each holds both "
        "ways; inf in the other half would forbid the way back.",
        size));
  }
  const Tally tally = forbid_roads(weights, size, forbidden_);
  if (tally.missing > 0 && !word_.empty()) {
    notices.push_back(
        fmt::format("{} has {}; such a cell forbids its edge, unless a distance is filled in.",
                    lines_.place(word_line_), quote(word_)));
  }
  // A few zeros are stops at one address, and among other negative weights -1 is one like them.
  const bool many_zeros = tally.zeros > size && tally.zeros > weights.size() / 10;
  const bool minus_ones = tally.minus_ones > 0 && tally.minus_ones == tally.negatives;
  if (!forbidden_ && (many_zeros || minus_ones)) {
    notices.push_back(fmt::format(
        "{0} distances are {1} and were taken as such; if {1} means no road, give --forbidden {1}.",
        minus_ones ? tally.minus_ones : tally.zeros, minus_ones ? -1 : 0));
  }
  Document::Contents contents(
      at_line(lines_, 0, [&] { return Instance::from_matrix(std::move(weights)); }));
  (names.are_whole_numbers() ? contents.ids : contents.labels) = names;
  contents.notices = std::move(notices);
  contents.sheet.decimal_mark = numbers_.decimal_mark();
  return contents;
}

}  // namespace sofm::io
