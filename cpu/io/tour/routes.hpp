#pragma once

// Reading back the routes that write_result() gives as JSON and CSV.

#include <optional>

#include <sofm/document.hpp>

#include "cpu/io/text/line_reader.hpp"

namespace sofm::io {

bool looks_like_json(LineReader preview);

/// An array of positions counted from 0, alone or as an object's member "tour".
Tour read_json_tour(LineReader& lines, const Document& document);

/// The document's rows in another order. If no header has the columns that tell its cities apart,
/// nothing is returned or consumed.
std::optional<Tour> read_table_tour(LineReader& lines, const Document& document);

}  // namespace sofm::io
