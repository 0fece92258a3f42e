#pragma once

#include <sofm/document.hpp>
#include <sofm/io.hpp>

#include "cpu/io/table/layout.hpp"
#include "cpu/io/table/matrix_shape.hpp"
#include "cpu/io/table/sample.hpp"
#include "cpu/io/text/line_reader.hpp"

namespace sofm::io {

/// Reads a table of coordinates or of distances.
Document::Contents read_table(LineReader& lines, const ReadOptions& options);

Document::Contents read_coordinates(LineReader& lines, const ReadOptions& options, char delimiter,
                                    const Layout& layout);
Document::Contents read_matrix(LineReader& lines, const ReadOptions& options, char delimiter,
                               const MatrixShape& shape);

}  // namespace sofm::io
