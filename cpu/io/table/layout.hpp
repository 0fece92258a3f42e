#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <sofm/io.hpp>

#include "cpu/io/table/sample.hpp"

namespace sofm::io {

/// Where the cities of a table of coordinates begin, and what stands above them.
struct Layout {
  /// Empty if the table has no header.
  std::vector<std::string> header;
  std::int64_t header_line = 0;
  /// The header names coordinates, or the columns that were asked for.
  bool header_is_recognized = false;
  /// The sample's rows from the first city on, fitted to `width`.
  std::vector<SampleRow> rows;
  std::int64_t first_line = 0;
  std::size_t width = 0;
  /// Between blanks a label may have several words; this column takes those that are too many.
  std::optional<std::size_t> text_column;
  /// A line above the table that has numbers in it.
  std::optional<std::int64_t> skipped_numbers;

  [[nodiscard]] std::vector<std::string_view> column(std::size_t index) const;
  /// Whether most cells of the column that are not empty are numbers.
  [[nodiscard]] bool is_numeric(std::size_t column) const;

  /// Joins the surplus words of a row into `label`, to which the text column then points.
  void fit(std::vector<std::string_view>& cells, std::string& label) const;
};

/// Throws InputError if the sample has no row of numbers.
Layout find_layout(const Sample& sample, const ReadOptions& options, const LineReader& lines);

}  // namespace sofm::io
