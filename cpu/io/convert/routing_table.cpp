#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "cpu/io/convert/converted_table.hpp"
#include "cpu/io/convert/readers.hpp"
#include "cpu/io/table/column_names.hpp"
#include "cpu/io/text/strings.hpp"
#include "cpu/io/text/unicode.hpp"

namespace sofm::io {
namespace {

/// In a table of Google's, each row is an object.
JsonValue cells_of(JsonValue row) {
  return row.find("elements").value_or(row);
}

bool is_matrix_member(JsonValue member) {
  if (!member.is_list() || member.empty()) return false;
  if (member.key() == "rows") return member.begin().find("elements").has_value();
  const std::string key = to_lower(member.key());
  if (!member.begin().is_list() || names_time_window(key)) return false;
  if (is_listed("durations distances sources_to_targets", key)) return true;
  const auto has = [&](std::string_view word) { return key.find(word) != std::string::npos; };
  return std::ranges::any_of(std::array{"dist", "duration", "time", "matrix", "weight", "cost"},
                             has) &&
         member.size() == member.begin().size();
}

/// What a table offers to be solved by: a member, and a field if its cells are records.
struct Measure {
  JsonValue matrix;
  std::string_view field;

  [[nodiscard]] std::string_view name() const { return field.empty() ? matrix.key() : field; }

  /// A server has no value where it found no route.
  [[nodiscard]] std::string cell(JsonValue given) const {
    const std::optional<JsonValue> entry =
        field.empty() || !given.is_object() ? given : given.find(field);
    if (!entry || entry->kind() == JsonTree::Kind::null) return "inf";
    return to_cell(entry->find("value").value_or(*entry));
  }
};

void add_measures(JsonValue object, std::vector<Measure>& measures) {
  constexpr std::size_t most = 12;
  for (const JsonValue member : object) {
    if (member.is_object()) add_measures(member, measures);
    if (!is_matrix_member(member) || measures.size() >= most) continue;
    const JsonValue cells = cells_of(member.begin());
    if (cells.empty() || !cells.begin().is_object()) measures.push_back({member, {}});
    for (const std::string_view field : {"duration", "time", "distance"}) {
      if (!cells.empty() && cells.begin().find(field)) measures.push_back({member, field});
    }
  }
}

/// Times come first, since a server chooses its roads by them.
std::vector<Measure> find_measures(JsonValue root) {
  std::vector<Measure> measures;
  add_measures(root, measures);
  std::ranges::stable_sort(measures, {}, [](const Measure& measure) {
    return !measure.name().starts_with("duration") && !measure.name().starts_with("time");
  });
  return measures;
}

/// For the members that pose a problem of vehicle routing.
void note_constraints(JsonValue root, std::vector<std::string>& notices) {
  std::vector<std::string> keys;
  for (const JsonValue member : root) {
    const bool has_several = member.is_list() ? member.size() > 1 : parse_digits(member.text()) > 1;
    if (names_time_window(member.key()) || (member.key().ends_with("vehicles") && has_several))
      keys.emplace_back(member.key());
  }
  if (keys.empty()) return;
  notices.push_back(
      fmt::format("Several vehicles and time windows are ignored ({}); to keep them, use a solver "
                  "for vehicle routing.",
                  list_names(keys)));
}

std::optional<JsonValue> find_list(JsonValue root, std::initializer_list<std::string_view> keys) {
  for (const std::string_view key : keys) {
    if (const auto member = root.find(key); member && member->is_list()) return member;
  }
  return std::nullopt;
}

/// Gives the cities the names and places that the server found for them, if it has one for each.
void add_sources(JsonValue sources, Document::Contents& contents) {
  NameList labels;
  std::vector<double> places;
  for (const JsonValue source : sources) {
    labels.push_back(
        to_single_line(trim(source.is_object() ? source.text("name") : source.text())));
    const auto location = source.find("location");
    if (!location || !location->is_list()) continue;
    for (const JsonValue angle : *location) {
      if (const auto value = parse_number(angle.text()); value && std::abs(*value) <= 360)
        places.push_back(*value);
    }
  }
  if (labels.size() != contents.instance.size()) return;
  contents.labels = std::move(labels);
  if (std::ssize(places) == 2 * std::ptrdiff_t{contents.instance.size()})
    contents.display_coordinates = std::move(places);
}

std::string places_in(JsonValue list) {
  std::string places;
  for (const JsonValue item : list) places += to_cell(item.find("location").value_or(item));
  return places;
}

}  // namespace

std::optional<Document::Contents> read_routing_table(JsonValue root, const LineReader& lines,
                                                     const ReadOptions& options) {
  if (!root.is_object() || options.pairs) return std::nullopt;
  const std::vector<Measure> measures = find_measures(root);
  if (measures.empty() && root.find("code") && root.find("message"))
    lines.fail_at(
        0, fmt::format("this is a server's error, not a table: {}", quote(root.text("message"))));
  if (measures.empty()) return std::nullopt;
  std::vector<std::string> names;
  names.reserve(measures.size());
  for (const Measure& measure : measures) names.emplace_back(measure.name());
  const auto name =
      options.columns.empty() ? names.begin() : std::ranges::find(names, options.columns[0]);
  if (name == names.end() || options.columns.size() > 1 || options.metric)
    lines.fail_at(0, fmt::format("the file holds a matrix, so --metric does not apply, "
                                 "and --columns takes one of {}",
                                 list_names(names)));
  const Measure& measure = measures[name - names.begin()];
  std::vector<std::string> notices;
  if (names.size() > 1 && options.columns.empty())
    notices.push_back(fmt::format("The table's {} were taken; --columns {} takes those instead.",
                                  names[0], names[1]));

  note_constraints(root, notices);

  const auto sources =
      find_list(root, {"sources", "origin_addresses", "names", "labels", "cities"});
  const auto targets = find_list(root, {"destinations", "targets", "destination_addresses"});
  if (sources && targets && places_in(*sources) != places_in(*targets))
    lines.fail_at(0,
                  "the table's sources and destinations differ; ask the server for the ways from "
                  "every stop to every stop");
  ConvertedTable table(lines, "Row");
  int number = 0;
  for (const JsonValue row : measure.matrix) {
    for (const JsonValue cell : cells_of(row)) table.push(measure.cell(cell));
    table.end_row(++number);
  }
  ReadOptions as_matrix;
  as_matrix.matrix = true;
  as_matrix.header = false;
  as_matrix.forbidden = options.forbidden;
  Document::Contents contents = std::move(table).read(as_matrix, notices);
  if (sources) add_sources(*sources, contents);
  return contents;
}

}  // namespace sofm::io
