#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include <sofm/error.hpp>
#include <sofm/io.hpp>

#include "cpu/io/output/atomic_file.hpp"
#include "cpu/io/output/formats.hpp"
#include "cpu/io/text/strings.hpp"

namespace sofm {
namespace {

void check_format(Format format, const Document& /*document*/) {
  if (format != Format::tour && format != Format::json) {
    throw InputError("only .tour and .json can be written so far");
  }
}

void write(io::TextWriter& out, Format format, const io::Report& report) {
  const Tour& tour = report.result.tour;
  const int size = report.document.instance().size();
  const auto is_city = [&](City city) { return city >= 0 && city < size; };
  if (std::cmp_not_equal(tour.size(), size) || !std::all_of(tour.begin(), tour.end(), is_city)) {
    throw InputError(fmt::format("the result is no tour of the document's {} cities", size));
  }
  check_format(format, report.document);
  if (format == Format::tour) return io::write_tour_file(out, report);
  io::write_json(out, report);
}

}  // namespace

Format format_of(const std::filesystem::path& path) {
  const std::string extension = io::to_lower(path.extension().string());
  if (extension.empty() || extension == ".tour") return Format::tour;
  if (extension == ".csv") return Format::csv;
  if (extension == ".json") return Format::json;
  if (extension == ".geojson") return Format::geojson;
  if (extension == ".svg") return Format::svg;
  throw InputError(fmt::format(
      "{}: the name ends in none of .tour, .csv, .json, .geojson and .svg; --format names a format",
      path.string()));
}

void check_output(const std::filesystem::path& path, Format format, const Document& document) {
  check_format(format, document);
  io::check_replaceable(path);
}

void write_result(const std::filesystem::path& path, Format format, const Document& document,
                  const Result& result, const Options& options) {
  io::replace_file(path,
                   [&](io::TextWriter& out) { write(out, format, {document, result, options}); });
}

void write_result(std::ostream& stream, Format format, const Document& document,
                  const Result& result, const Options& options) {
  io::TextWriter out(stream);
  write(out, format, {document, result, options});
  out.flush();
}

}  // namespace sofm
