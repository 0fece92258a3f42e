#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <sofm/io.hpp>

#include "cpu/io/table/sample.hpp"

namespace sofm::io {

/// Where the distances of a table begin, and which labels surround them.
struct MatrixShape {
  /// Empty if there is no header.
  std::vector<std::string> column_labels;
  bool has_row_labels = false;
  /// The first rows are labelled as the first columns are.
  bool labels_agree = false;
  std::int64_t first_line = 0;
  /// Empty columns to the left of the table.
  std::size_t margin = 0;
  /// The sample's distances, from which to learn the decimal mark.
  std::vector<std::string> first_cells;
};

/// Throws InputError if there are no numbers, or the first row may as well be labels as distances.
MatrixShape find_matrix_shape(const Sample& sample, const ReadOptions& options,
                              const LineReader& lines);

/// The shape of a table that was not said to be a matrix, if it looks like one.
std::optional<MatrixShape> suspect_matrix(const Sample& sample, const ReadOptions& options);

}  // namespace sofm::io
