#pragma once

// What the TSPLIB and table readers have in common.

#include <algorithm>
#include <cstddef>
#include <limits>
#include <optional>
#include <vector>

#include <sofm/error.hpp>

#include "cpu/io/text/line_reader.hpp"

namespace sofm::io {

/// Makes room for `more` numbers. Growth is by doubling, but never past what the file `promised`.
inline void make_room(std::vector<double>& numbers, std::size_t more, std::size_t promised) {
  const std::size_t needed = numbers.size() + more;
  if (needed <= numbers.capacity()) return;
  numbers.reserve(promised < needed ? 2 * needed : std::min(2 * needed, promised));
}

inline constexpr double no_road = std::numeric_limits<double>::infinity();

/// Infinity for the weight that was said to be `forbidden`, and for about the largest double.
inline double or_no_road(double weight, std::optional<double> forbidden) {
  return weight >= 1e308 || weight == forbidden ? no_road : weight;
}

/// Runs `make`, and puts the file and the line, if it is not 0, before its InputError.
template <class Function>
auto at_line(const LineReader& lines, std::int64_t line, Function make) {
  try {
    return make();
  } catch (const InputError& error) {
    lines.fail_at(line, error.what());
  }
}

}  // namespace sofm::io
