#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <sofm/instance.hpp>
#include <sofm/io.hpp>

#include "cpu/io/table/layout.hpp"
#include "cpu/io/text/line_reader.hpp"

namespace sofm::io {

/// What a table's columns are used for.
struct Columns {
  /// On the globe: latitude, then longitude.
  std::vector<std::size_t> coordinates;
  std::optional<std::size_t> id;
  std::optional<std::size_t> label;
  Metric metric = Metric::euclidean;
  std::vector<std::string> notices;
};

/// Throws InputError, naming --columns, where more than one choice makes sense.
Columns choose_columns(const Layout& layout, const ReadOptions& options, const LineReader& lines);

/// The column's name, else its number counted from 1.
std::string title_of(const Layout& layout, std::size_t column);

}  // namespace sofm::io
