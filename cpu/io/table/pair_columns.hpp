#pragma once

#include <cstddef>
#include <optional>

#include <sofm/io.hpp>

#include "cpu/io/table/layout.hpp"

namespace sofm::io {

/// A table with a row for each pair of cities.
struct PairColumns {
  Layout layout;
  std::size_t from = 0;
  std::size_t to = 0;
  std::size_t cost = 0;
};

/// If the options or the headings say that the table is one. Throws InputError if its columns are
/// not clear, or if only its cells suggest it.
std::optional<PairColumns> find_pair_columns(const Sample& sample, const ReadOptions& options,
                                             const LineReader& lines);

}  // namespace sofm::io
