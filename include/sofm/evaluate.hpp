#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include <sofm/export.hpp>
#include <sofm/instance.hpp>

namespace sofm {

/// Whether a tour returns to its first city, and where it begins and ends.
struct Route {
  bool open = false;
  /// The first city. On a closed tour this is only a rotation.
  std::optional<City> start;
  /// The last city; implies `open`.
  std::optional<City> end;

  [[nodiscard]] bool is_open() const { return open || end.has_value(); }
};

struct Verdict {
  bool valid = false;
  /// Why the tour is not valid; cities are counted from 1 here.
  std::string reason;
  /// Measured whenever the tour lists every city once; infinite over a forbidden edge.
  double length = 0;
  /// The same without rounding, if the instance is integral and the length finite.
  std::optional<std::int64_t> exact_length;
  /// How many of the tour's edges the matrix forbids.
  int forbidden_edges = 0;
};

/// Checks that `tour` visits each city once, has the route's ends, keeps the fixed edges and uses
/// no forbidden one, and measures it. Throws InputError if the route does not fit the instance.
SOFM_API Verdict evaluate(const Instance& instance, const Tour& tour, const Route& route = {});

}  // namespace sofm
