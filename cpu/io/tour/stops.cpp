#include "cpu/io/tour/stops.hpp"

#include <fmt/core.h>

#include <utility>

#include "cpu/io/contents.hpp"
#include "cpu/io/text/numbers.hpp"
#include "cpu/io/text/strings.hpp"
#include "cpu/io/tsplib/sections.hpp"

namespace sofm::io {

void fail_unknown_city(const LineReader& lines, std::string_view stop) {
  throw UnknownCityError(
      lines.message_at(lines.line_number(), fmt::format("there is no city {}", quote(stop))));
}

void add_stop(Tour& tour, City city, const Document& document, LineReader& lines) {
  if (std::cmp_greater(tour.size(), document.instance().size() + 1)) return;
  tour.push_back(city);
  lines.note_data();
}

std::optional<City> NameDealer::deal(std::string_view name) {
  const auto first = index_.find(name);
  if (!first || !has_repeats()) return first;
  dealt_.resize(size_, -1);
  City& last = dealt_[*first];
  last = last < 0 ? *first : index_.namesake(last).value_or(last);
  return last;
}

StopList::StopList(const Document& document, LineReader& lines)
    : document_(document), lines_(lines), ids_(document.contents().ids) {
  const Document::Contents& contents = document.contents();
  by_id_.possible = contents.ids.counts_from() != 1 && !ids_.repeat();
  by_label_.possible = !contents.labels.empty();
  if (by_label_.possible) labels_.emplace(contents.labels);
}

void StopList::add(std::string_view stop) {
  if (by_id_.possible) {
    const auto city = ids_.find(stop);
    extend(by_id_, city ? city : ids_.find(normal_id(stop)));
  }
  if (by_row_.possible) {
    const auto row = parse_whole_number(stop).value_or(0);
    const bool exists = row >= 1 && row <= document_.instance().size();
    extend(by_row_, exists ? std::optional(static_cast<City>(row - 1)) : std::nullopt);
  }
  if (by_label_.possible && labels_) extend(by_label_, labels_->deal(stop));
  if (!by_id_.possible && !by_row_.possible && !by_label_.possible) fail_unknown_city(lines_, stop);
}

void StopList::extend(Reading& reading, std::optional<City> city) {
  if (city) {
    add_stop(reading.tour, *city, document_, lines_);
  } else {
    reading = {.tour = {}, .possible = false};
  }
}

Tour StopList::finish() {
  if (by_id_.possible) return std::move(by_id_.tour);
  return std::move(by_row_.possible ? by_row_.tour : by_label_.tour);
}

}  // namespace sofm::io
