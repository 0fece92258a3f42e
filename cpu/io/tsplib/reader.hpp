#pragma once

#include <sofm/document.hpp>
#include <sofm/io.hpp>

#include "cpu/io/text/line_reader.hpp"

namespace sofm::io {

/// Reads a TSP or ATSP instance of TSPLIB.
Document::Contents read_tsplib(LineReader& lines, const ReadOptions& options);

}  // namespace sofm::io
