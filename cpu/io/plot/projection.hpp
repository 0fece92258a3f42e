#pragma once

#include <optional>
#include <utility>

#include <sofm/document.hpp>

#include "cpu/io/output/globe.hpp"

namespace sofm::io {

/// In the picture's units; y goes down.
struct Dot {
  double x = 0;
  double y = 0;
};

/// Fits a document's cities into a picture: their first two coordinates, or a map with north up.
class Projection {
 public:
  /// The longer side of the box about the cities. Whole units are finer than anyone zooms.
  static constexpr double side = 8000;

  explicit Projection(const Document& document);

  [[nodiscard]] double width() const { return width_; }
  [[nodiscard]] double height() const { return height_; }

  [[nodiscard]] Dot city(City city) const { return fit(flatten(city)); }
  /// A neuron of a RingSnapshot.
  [[nodiscard]] Dot neuron(const double* coordinates, int dimensions) const;

  /// Where a line leaves a map of the whole world, and where it comes back in on the other side.
  [[nodiscard]] std::optional<std::pair<Dot, Dot>> wrap(Dot from, Dot to) const;

 private:
  void centre_map();
  [[nodiscard]] Dot flatten(City city) const;
  [[nodiscard]] Dot flatten(Place place) const;
  [[nodiscard]] Dot fit(Dot flat) const;

  const Instance& instance_;
  const double* coordinates_;
  int dimensions_;
  bool on_globe_;
  double central_longitude_ = 0;
  /// How much shorter a degree of longitude is drawn than one of latitude.
  double narrowing_ = 1;
  Dot low_;
  double span_ = 1;
  double width_ = 0;
  double height_ = 0;
};

}  // namespace sofm::io
