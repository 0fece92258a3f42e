#include "cpu/io/table/name_columns.hpp"

#include <algorithm>
#include <tuple>

#include "cpu/io/text/strings.hpp"

namespace sofm::io {
namespace {

std::optional<std::size_t> find_id(const Layout& layout, const std::vector<Meaning>& meanings,
                                   const Columns& chosen) {
  for (const Meaning wanted : {Meaning{Role::id, true},
                               {Role::id, false},
                               {Role::index, true},
                               {Role::index, false},
                               {Role::unknown, false}}) {
    for (std::size_t column = 0; column < layout.width; ++column) {
      if (meanings[column].role != wanted.role || meanings[column].exact != wanted.exact ||
          (wanted.role == Role::unknown && column > 0) || chosen.is_in_axes(column))
        continue;
      const auto cells = layout.column(column);
      if (wanted.role == Role::unknown && !are_counts(cells)) continue;
      if (count_distinct(cells) == cells.size() && !cells[0].empty()) return column;
    }
  }
  return std::nullopt;
}

/// A column of names if it tells most stops apart, else the first that tells all apart, else the
/// one that comes nearest to that.
std::optional<std::size_t> find_label(const Layout& layout, const std::vector<Meaning>& meanings,
                                      const Columns& chosen) {
  const std::size_t rows = layout.rows.size();
  std::optional<std::size_t> best;
  std::tuple<bool, bool, bool, std::size_t> best_rank;
  for (std::size_t column = 0; column < layout.width; ++column) {
    if (column == chosen.id || chosen.is_in_axes(column)) continue;
    const auto cells = layout.column(column);
    const bool is_label = meanings[column].role == Role::label;
    const bool is_text =
        !layout.is_numeric(column) && !std::ranges::all_of(cells, &std::string_view::empty);
    if (!is_label && !is_text) continue;
    const std::size_t distinct = count_distinct(cells);
    if (distinct == 1 && rows > 2) continue;
    const bool tells_most = is_label && 2 * distinct > rows;
    const bool has_names =
        tells_most && is_text && to_lower(layout.heading(column)).find("name") != std::string::npos;
    const bool tells_all = distinct == rows;
    const auto rank = has_names ? std::tuple(true, true, true, rows)
                                : std::tuple(false, tells_all, tells_most && !tells_all, distinct);
    if (!best || rank > best_rank) std::tie(best, best_rank) = std::pair(column, rank);
  }
  return best;
}

}  // namespace

void choose_names(const Layout& layout, const std::vector<Meaning>& meanings, Columns& chosen) {
  if (!chosen.id) chosen.id = find_id(layout, meanings, chosen);
  chosen.label = find_label(layout, meanings, chosen);
}

}  // namespace sofm::io
