#pragma once

#include <fmt/core.h>

#include <cstddef>
#include <string>

#include <sofm/document.hpp>
#include <sofm/options.hpp>
#include <sofm/solve.hpp>

#include "cpu/io/output/text_writer.hpp"

namespace sofm::io {

/// What a format is written from. The tour lists each of the document's cities once.
struct Report {
  const Document& document;
  const Result& result;
  const Options& options;

  /// Exact where the instance is integral.
  [[nodiscard]] std::string length_text() const {
    return result.exact_length ? std::to_string(*result.exact_length)
                               : fmt::format("{}", result.length);
  }
};

void write_tour_file(TextWriter& out, const Report& report);
void write_csv(TextWriter& out, const Report& report);
void write_json(TextWriter& out, const Report& report);
void write_geojson(TextWriter& out, const Report& report);
void write_svg(TextWriter& out, const Report& report);

}  // namespace sofm::io
