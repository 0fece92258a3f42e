#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace sofm::io {

/// A cell that holds all of a position, such as "(48.1, 11.5)" or "POINT (11.5 48.1)".
struct PositionCell {
  enum class Form {
    bare,
    tuple,
    list,             ///< In square brackets, which are used with either angle first.
    wkt,              ///< x first, on the plane or the globe.
    latitude_first,   ///< By its letters of the compass, or as a geo: URI.
    longitude_first,  ///< WKT that names WGS 84.
  };

  Form form = Form::bare;
  int size = 0;
  /// Each a number or an angle.
  std::array<std::string_view, 3> parts{};
};

/// The parts point into `cell`.
std::optional<PositionCell> split_position(std::string_view cell);

/// Whether a cell that is no number has the shape of a position or a geometry, readable or not.
bool resembles_position(std::string_view cell);

}  // namespace sofm::io
