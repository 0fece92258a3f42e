#include "cpu/io/table/position_cell.hpp"

#include <algorithm>
#include <utility>

#include "cpu/io/table/cell_numbers.hpp"
#include "cpu/io/text/strings.hpp"

namespace sofm::io {
namespace {

using Form = PositionCell::Form;
constexpr std::string_view compass_letters = "NSEW";

/// Between separators, or between blanks if that is empty. Returns whether there are at least two
/// parts, and all are numbers or angles.
bool split_at(std::string_view text, std::string_view separator, PositionCell& position) {
  position.size = 0;
  for (bool more = true; more;) {
    const std::size_t length = separator.empty() ? text.find_first_of(" \t") : text.find(separator);
    const std::string_view part = trim(text.substr(0, length));
    more = length != std::string_view::npos;
    if (position.size == std::ssize(position.parts) || (!more && position.size == 0) ||
        !is_numeric(part)) {
      return false;
    }
    position.parts[position.size++] = part;
    if (more) text = trim(text.substr(length + separator.size()));
  }
  return true;
}

/// As in "N 48° 8.2 E 11° 30.5", where the letters lead or else follow their angles. Without
/// letters, before the second degrees.
bool split_at_letter(std::string_view text, PositionCell& position) {
  const bool letters_lead = text.find_first_of(compass_letters) == 0;
  const std::size_t letter = text.find_first_of(compass_letters, 1);
  const std::size_t middle = letter == std::string_view::npos ? text.rfind(' ', text.rfind("°"))
                             : letters_lead                   ? letter
                                                              : letter + 1;
  if (middle == std::string_view::npos ||
      (letter == std::string_view::npos && text.find("°") >= middle))
    return false;
  position.size = 2;
  position.parts = {trim(text.substr(0, middle)), trim(text.substr(middle))};
  return is_numeric(position.parts[0]) && is_numeric(position.parts[1]);
}

/// Takes away what surrounds the numbers.
Form unwrap(std::string_view& text) {
  if (take_any(text, {"geo:"})) return Form::latitude_first;
  const bool is_wgs84 = take_any(text, {"SRID=4326;"});
  if (text.starts_with("SRID=")) text.remove_prefix(text.find(';') + 1);
  const bool is_wkt = take_any(text, {"POINT Z", "POINTZ", "POINT", "Point Z", "Point", "point"});
  // R's vectors, and a position below its address.
  if (text.starts_with("c(")) text.remove_prefix(1);
  if (const std::size_t last_line = text.rfind("\n("); last_line != std::string_view::npos)
    text.remove_prefix(last_line);
  text = trim(text);
  const bool is_list = text.starts_with('[') && text.ends_with(']');
  const bool is_tuple = text.starts_with('(') && text.ends_with(')');
  if (is_list || is_tuple) text = trim(text.substr(1, text.size() - 2));
  if (is_wkt && !is_tuple) text = {};
  if (is_wkt) return is_wgs84 ? Form::longitude_first : Form::wkt;
  return is_list ? Form::list : is_tuple ? Form::tuple : Form::bare;
}

}  // namespace

std::optional<PositionCell> split_position(std::string_view cell) {
  constexpr std::size_t longest = 160;
  if (cell.size() > longest || std::ranges::none_of(cell, is_digit)) return std::nullopt;
  PositionCell position{.form = unwrap(cell)};
  // Whole numbers between blanks are as likely a telephone's, and between strokes a date.
  const bool is_telling =
      position.form != Form::bare || cell.find_first_of(".,\xB0") != std::string_view::npos;
  const auto splits_at = [&](std::string_view separator) {
    return split_at(cell, separator, position);
  };
  if (!splits_at(";") && !splits_at(", ") && !splits_at(",") &&
      !(is_telling && (split_at_letter(cell, position) || splits_at("/") || splits_at("")))) {
    return std::nullopt;
  }
  const auto has_letter = [&](int part, std::string_view letters) {
    return !any_number(position.parts[part]) &&
           position.parts[part].find_first_of(letters) != std::string_view::npos;
  };
  if (has_letter(0, "EW") && has_letter(1, "NS")) std::swap(position.parts[0], position.parts[1]);
  if (has_letter(0, "NS") || cell.find("°") != std::string_view::npos)
    position.form = Form::latitude_first;
  return position;
}

bool resembles_position(std::string_view cell) {
  std::string_view rest = cell;
  if (take_any(rest, {"SRID=", "POINT", "LINESTRING", "POLYGON", "MULTI", "GEOMETRY"}))
    return rest.find('(') != std::string_view::npos;
  // A point in binary, as PostGIS prints it.
  if (take_any(rest, {"01010000"})) return rest.size() >= 34;
  // A declination; a time has no sign.
  if (take_any(rest, {"+", "-"}) && std::ranges::count(rest, ':') == 2) return true;
  // Two numbers with many decimals, in a map's address or among other words.
  int fine_numbers = 0;
  for (std::size_t point = 0; point + 4 < cell.size(); ++point) {
    if (cell[point] == '.' && std::ranges::all_of(cell.substr(point + 1, 4), is_digit))
      ++fine_numbers;
  }
  return fine_numbers >= 2;
}

}  // namespace sofm::io
