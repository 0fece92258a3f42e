#pragma once

// Reading back the routes that write_result() gives.

#include <optional>

#include <sofm/document.hpp>

#include "cpu/io/text/line_reader.hpp"

namespace sofm::io {

/// The delimiter of a CSV file of our own, which its last two headings give away.
std::optional<char> own_route_delimiter(LineReader& lines);
Tour read_own_route(LineReader& lines, const Document& document, char delimiter);

/// The document's cities at the places of `route`, which was read from GeoJSON, GPX or KML.
Tour match_places(const Document& route, const Document& document, LineReader& lines);

/// An array of positions counted from 0, alone or as an object's member "tour".
Tour read_json_tour(LineReader& lines, const Document& document);

/// The document's rows in another order. If no header has the columns that tell its cities apart,
/// nothing is returned or consumed.
std::optional<Tour> read_table_tour(LineReader& lines, const Document& document);

}  // namespace sofm::io
