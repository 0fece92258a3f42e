#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "cpu/io/model/reading.hpp"
#include "cpu/io/table/axis_reader.hpp"
#include "cpu/io/table/reader.hpp"
#include "cpu/io/table/record_reader.hpp"
#include "cpu/io/table/weight_reader.hpp"
#include "cpu/io/text/strings.hpp"

namespace sofm::io {
namespace {

/// Beyond this many cities, a tenth of all pairs must be given, or a small file could take any
/// memory.
constexpr std::size_t most_sparse_cities = 10'000;

/// Streams the rows, and makes the matrix once all cities are known.
class PairReader {
 public:
  PairReader(LineReader& lines, const ReadOptions& options, char delimiter,
             const PairColumns& columns)
      : lines_(lines),
        columns_(columns),
        records_(lines, delimiter),
        costs_(lines, delimiter, options),
        between_blanks_(delimiter == blanks) {}

  Document::Contents read() {
    for (const SampleRow& row : layout_.rows) costs_.learn(row[columns_.cost]);
    records_.skip_to(layout_.header_line);
    while (records_.next()) {
      const bool is_pair =
          records_.is_marked() ? is_marked_pair() : records_.line() >= layout_.first_line;
      if (is_pair && !records_.is_empty() && !repeats_header()) read_row();
    }
    const std::size_t size = names_.size();
    if (size == 0) lines_.fail_at(0, "there are no pairs below the header");
    if (size > most_sparse_cities && pairs_.size() < size * size / 20) {
      lines_.fail_at(0, fmt::format("{} cities are more than the limit of {} for a list that has "
                                    "less than a tenth of their pairs",
                                    size, most_sparse_cities));
    }
    const NameList names = sort_cities();
    std::vector<double> weights = fill_matrix();
    complete(weights);
    return costs_.finish(std::move(weights), names, false, std::move(notices_));
  }

 private:
  struct Pair {
    City from;
    City to;
    double cost;
  };

  [[nodiscard]] std::string_view cell(std::size_t column) {
    return AxisReader::cell_in(records_.cells(), column);
  }

  /// A row that begins with a name such as "#12".
  bool is_marked_pair() {
    const std::string_view first = cell(0);
    return first.size() > 1 && first.front() == '#' && !is_blank(first[1]) &&
           !layout_.is_numeric(0) && records_.cells().size() == layout_.width &&
           any_number(cell(columns_.cost));
  }

  bool repeats_header() {
    return !layout_.header.empty() && cell(columns_.cost) == layout_.header[columns_.cost] &&
           cell(columns_.from) == layout_.header[columns_.from];
  }

  void read_row() {
    std::size_t width = records_.cells().size();
    while (width > layout_.width && cell(width - 1).empty()) --width;
    if (width > layout_.width || width <= columns_.cost ||
        (between_blanks_ && width < layout_.width)) {
      records_.fail(
          fmt::format("the row has {} cells, but a pair has {}; put a name that holds the "
                      "delimiter in quotes, or give --delimiter",
                      width, layout_.width));
    }
    const City from = city_in(columns_.from);
    const City to = city_in(columns_.to);
    constexpr std::size_t spare_rows = 100'000;
    if (pairs_.size() > 2 * names_.size() * names_.size() + spare_rows)
      records_.fail(fmt::format(
          "there are more rows than the limit of twice all pairs of the {} cities", names_.size()));
    pairs_.push_back({from, to, from == to ? 0 : costs_.read(cell(columns_.cost), columns_.cost)});
    lines_.note_data();
  }

  City city_in(std::size_t column) {
    std::string_view name = cell(column);
    if (name.empty())
      records_.fail(fmt::format("there is no city in column {}", quote(layout_.title(column))));
    // An array of reals prints its cities' numbers as reals too.
    std::string whole;
    if (const auto number =
            name.find('.') != std::string_view::npos ? parse_whole_number(name) : std::nullopt)
      name = whole = std::to_string(*number);
    if (const auto known = cities_.find(name); known != cities_.end()) return known->second;
    if (names_.size() == max_matrix_cities)
      records_.fail(fmt::format("there are more cities than the limit of {} for a matrix",
                                max_matrix_cities));
    return cities_.emplace(names_.emplace_back(name), static_cast<City>(cities_.size()))
        .first->second;
  }

  /// By their numbers if all have one, else as they first appear.
  NameList sort_cities() {
    std::vector<City> order(names_.size());
    std::iota(order.begin(), order.end(), 0);
    if (std::ranges::all_of(names_, [](auto& name) { return parse_digits(name).has_value(); }))
      std::ranges::stable_sort(order, {}, [&](City city) { return parse_digits(names_[city]); });
    NameList names;
    std::vector<City> rank(order.size());
    for (const City city : order) {
      rank[city] = names.size();
      names.push_back(names_[city]);
    }
    for (Pair& pair : pairs_) pair = {rank[pair.from], rank[pair.to], pair.cost};
    return names;
  }

  /// A pair that no row gives is `absent`.
  std::vector<double> fill_matrix() {
    const std::size_t size = names_.size();
    std::vector<double> weights(size * size, absent);
    std::size_t conflicts = 0;
    for (; !pairs_.empty(); pairs_.pop_front()) {
      const auto [from, to, cost] = pairs_.front();
      double& weight = weights[from * size + to];
      conflicts += weight != absent && (weight < cost || weight > cost) ? 1 : 0;
      weight = weight == absent ? cost : std::fmin(weight, cost);
      is_directed_ = is_directed_ || (from != to && weights[to * size + from] != absent);
    }
    if (conflicts > 0) {
      notices_.push_back(
          fmt::format("Pairs come again with another cost ({} of the rows), and the lowest holds; "
                      "remove the others to choose.",
                      conflicts));
    }
    return weights;
  }

  void complete(std::vector<double>& weights) {
    const std::size_t size = names_.size();
    std::size_t missing = 0;
    for (std::size_t row = 0; row < size; ++row) {
      for (std::size_t column = 0; column < row; ++column) {
        double& there = weights[row * size + column];
        double& back = weights[column * size + row];
        if (!is_directed_) there = back = there == absent ? back : there;
        for (double* const weight : {&there, &back}) {
          missing += *weight == absent ? 1 : 0;
          if (*weight == absent) *weight = no_road;
        }
      }
    }
    if (missing == 0) return;
    notices_.push_back(
        is_directed_
            ? fmt::format("Some pairs are given both ways, so each row holds one way only. That "
                          "forbids the {} of {} ways that have no row; add rows to allow them.",
                          missing, size * (size - 1))
            : fmt::format("The list lacks {} of {} pairs, which forbids those edges; add rows to "
                          "allow them.",
                          missing / 2, size * (size - 1) / 2));
  }

  /// No cell gives this.
  static constexpr double absent = -std::numeric_limits<double>::infinity();

  LineReader& lines_;
  const PairColumns& columns_;
  const Layout& layout_ = columns_.layout;
  RecordReader records_;
  WeightReader costs_;
  bool between_blanks_;
  std::deque<std::string> names_;
  std::unordered_map<std::string_view, City> cities_;
  std::deque<Pair> pairs_;
  bool is_directed_ = false;
  std::vector<std::string> notices_ = layout_.notices;
};

}  // namespace

Document::Contents read_pairs(LineReader& lines, const ReadOptions& options, char delimiter,
                              const PairColumns& columns) {
  if (options.metric)
    columns.layout.fail(lines, "--metric was given, but the table holds the distances of pairs");
  return PairReader(lines, options, delimiter, columns).read();
}

}  // namespace sofm::io
