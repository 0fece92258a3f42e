#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace sofm::io {

/// Which part of a matrix a file lists, row by row.
struct MatrixLayout {
  enum class Part { full, upper, lower };

  Part part = Part::full;
  bool diagonal = true;

  /// How many numbers the file lists.
  [[nodiscard]] std::size_t count(std::size_t size) const;
  /// Turns those numbers into the full matrix, in place.
  void expand(std::vector<double>& weights, std::size_t size) const;
};

/// One of the nine values of EDGE_WEIGHT_FORMAT, in lower case.
std::optional<MatrixLayout> parse_matrix_layout(std::string_view choice);

}  // namespace sofm::io
