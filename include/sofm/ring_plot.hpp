#pragma once

#include <filesystem>
#include <iosfwd>
#include <memory>

#include <sofm/document.hpp>
#include <sofm/export.hpp>
#include <sofm/options.hpp>
#include <sofm/solve.hpp>

namespace sofm {

/// An SVG picture of the ring as it unfolds: up to five epochs side by side, and then the tour.
///
///     options.on_epoch = [&](const RingSnapshot& ring) { plot.add(ring); };
class SOFM_API RingPlot {
 public:
  RingPlot();
  ~RingPlot();

  /// Keeps a selection of the epochs and of a large ring's neurons, so memory stays bounded.
  void add(const RingSnapshot& ring);
  [[nodiscard]] bool is_empty() const;

  /// As write_result() with Format::svg.
  void write(const std::filesystem::path& path, const Document& document, const Result& result,
             const Options& options = {}) const;
  void write(std::ostream& stream, const Document& document, const Result& result,
             const Options& options = {}) const;

 private:
  struct Frames;
  std::unique_ptr<Frames> frames_;
};

}  // namespace sofm
