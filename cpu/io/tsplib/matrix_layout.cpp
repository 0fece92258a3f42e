#include "cpu/io/tsplib/matrix_layout.hpp"

#include <algorithm>
#include <cstring>

namespace sofm::io {
namespace {

void mirror(std::vector<double>& weights, std::size_t size, bool from_upper) {
  constexpr std::size_t tile = 64;  // Keeps the columns in the cache.
  for (std::size_t first = 0; first < size; first += tile) {
    for (std::size_t row = first; row < size; ++row) {
      for (std::size_t column = first; column < std::min(first + tile, row); ++column) {
        double& lower = weights[row * size + column];
        double& upper = weights[column * size + row];
        lower = upper = from_upper ? upper : lower;
      }
    }
  }
}

}  // namespace

std::size_t MatrixLayout::count(std::size_t size) const {
  if (part == Part::full) return size * size;
  return size * (diagonal ? size + 1 : size - 1) / 2;
}

void MatrixLayout::expand(std::vector<double>& weights, std::size_t size) const {
  if (part == Part::full) return;
  std::size_t listed = weights.size();
  weights.resize(size * size);
  // No row moves towards the front, so going backwards overwrites nothing that is still needed.
  for (std::size_t row = size; row-- > 0;) {
    const std::size_t length = (part == Part::upper ? size - 1 - row : row) + (diagonal ? 1 : 0);
    const std::size_t column = part == Part::upper ? size - length : 0;
    listed -= length;
    std::memmove(weights.data() + row * size + column, weights.data() + listed,
                 length * sizeof(double));
  }
  mirror(weights, size, part == Part::upper);
}

std::optional<MatrixLayout> parse_matrix_layout(std::string_view choice) {
  using Part = MatrixLayout::Part;
  // The columns of one triangle are the rows of the other.
  if (choice == "full_matrix") return MatrixLayout{Part::full, true};
  if (choice == "upper_row" || choice == "lower_col") return MatrixLayout{Part::upper, false};
  if (choice == "lower_row" || choice == "upper_col") return MatrixLayout{Part::lower, false};
  if (choice == "upper_diag_row" || choice == "lower_diag_col")
    return MatrixLayout{Part::upper, true};
  if (choice == "lower_diag_row" || choice == "upper_diag_col")
    return MatrixLayout{Part::lower, true};
  return std::nullopt;
}

}  // namespace sofm::io
