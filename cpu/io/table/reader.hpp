#pragma once

#include <sofm/document.hpp>
#include <sofm/io.hpp>

#include "cpu/io/table/layout.hpp"
#include "cpu/io/table/matrix_shape.hpp"
#include "cpu/io/table/pair_columns.hpp"
#include "cpu/io/table/sample.hpp"
#include "cpu/io/text/line_reader.hpp"

namespace sofm::io {

/// Reads a table of coordinates or of distances.
Document::Contents read_table(LineReader& lines, const ReadOptions& options, const Sample& sample);

Document::Contents read_coordinates(LineReader& lines, const ReadOptions& options, char delimiter,
                                    const Layout& layout);
Document::Contents read_matrix(LineReader& lines, const ReadOptions& options, char delimiter,
                               const MatrixShape& shape);
Document::Contents read_pairs(LineReader& lines, const ReadOptions& options, char delimiter,
                              const PairColumns& columns);
/// If the sample is not that of a triangle, nothing is returned or consumed.
std::optional<Document::Contents> read_chart(LineReader& lines, const ReadOptions& options,
                                             const Sample& sample);

}  // namespace sofm::io
