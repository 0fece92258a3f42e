#include "cpu/io/convert/converted_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cpu/io/table/column_names.hpp"
#include "cpu/io/table/reader.hpp"
#include "cpu/io/text/strings.hpp"
#include "cpu/io/text/unicode.hpp"

namespace sofm::io {
namespace {

// Rows that each have other names would make a table of the square of their size.
constexpr std::size_t most_headings = 4096;
constexpr std::size_t most_table_bytes = std::size_t{256} << 20;

std::string join_cells(const std::vector<std::string>& cells) {
  std::string line;
  for (const std::string& given : cells) {
    std::string cell = to_utf8(trim(given));
    std::erase(cell, '\r');
    std::ranges::replace(cell, '\0', ' ');
    const bool is_quoted = cell.find_first_of(",\"\n") != std::string::npos || is_comment(cell) ||
                           cell.starts_with(byte_order_mark);
    if (&given != cells.data()) line += ',';
    if (is_quoted) line += '"';
    for (const char byte : cell) line.append(byte == '"' ? 2 : 1, byte);
    if (is_quoted) line += '"';
  }
  return line;
}

}  // namespace

void ConvertedTable::begin_with_position(bool on_globe) {
  on_globe_ = on_globe;
  header_.resize(2);
}

void ConvertedTable::push(std::string_view cell) {
  if (row_.size() > max_matrix_cities + 1)
    source_.fail_at(0, fmt::format("a list has more entries than the limit of {} for a row",
                                   max_matrix_cities));
  row_.emplace_back(cell);
}

void ConvertedTable::set(std::string_view heading, std::string_view cell) {
  check_size(bytes_set_ += cell.size() + heading.size() + 1);
  auto column = columns_.find(heading);
  if (column == columns_.end()) {
    if (header_.size() == most_headings)
      source_.fail_at(0, fmt::format("the stops have more kinds of fields than the limit of {}",
                                     most_headings));
    bytes_ += heading.size();
    column = columns_.emplace(heading, header_.size()).first;
    header_.emplace_back(heading);
  }
  row_.resize(std::max(row_.size(), column->second + 1));
  row_[column->second] = cell;
}

void ConvertedTable::end_row(int number) {
  // The table reader would pass over it.
  if (std::ranges::all_of(row_, [](const std::string& cell) { return trim(cell).empty(); }))
    fail(number, "it is empty");
  const std::string line = join_cells(row_);
  check_size(bytes_ += line.size());
  rows_.push_back(line);
  widths_.push_back(static_cast<int>(row_.size()));
  numbers_.push_back(number);
  row_.clear();
}

void ConvertedTable::fail(int number, std::string_view cause) const {
  const LineReader::Origins origins{noun_, {number}};
  LineReader({}, source_.name(), origins).fail_at(1, cause);
}

void ConvertedTable::check_size(std::size_t bytes) const {
  if (bytes <= most_table_bytes) return;
  source_.fail_at(0, fmt::format("as a table, the stops would pass the limit of {} MiB",
                                 most_table_bytes >> 20));
}

Document::Contents ConvertedTable::read(ReadOptions options,
                                        const std::vector<std::string>& notices) && {
  if (rows_.empty()) source_.fail_at(0, "there are no cities: the file holds no data");
  if (on_globe_) {
    if (options.matrix || options.pairs)
      source_.fail_at(0, "--matrix and --pairs are for distances, and the file holds places");
    header_[0] = unused_name(header_, *on_globe_ ? "latitude" : "x");
    header_[1] = unused_name(header_, *on_globe_ ? "longitude" : "y");
    if (options.columns.empty()) options.columns = {header_[0], header_[1]};
  }
  check_size(bytes_ + header_.size() * rows_.size());
  std::string text;
  text.reserve(bytes_ + (header_.size() + 1) * (rows_.size() + 1));
  LineReader::Origins origins{noun_, {}};
  const auto add_line = [&](std::string_view line, std::size_t width, int number) {
    text.append(line).append(std::max(width, header_.size()) - width, ',') += '\n';
    origins.numbers.insert(origins.numbers.end(), 1 + std::ranges::count(line, '\n'), number);
  };
  if (!header_.empty()) {
    options.header = true;
    add_line(join_cells(header_), header_.size(), 0);
  }
  for (int row = 0; row < rows_.size(); ++row) add_line(rows_[row], widths_[row], numbers_[row]);
  rows_ = {};

  LineReader lines(text, source_.name(), origins);
  options.delimiter = ',';
  Sample sample = take_sample(lines, options);
  sample.is_converted = true;
  sample.has_geometry = on_globe_.has_value();
  Document::Contents contents = read_table(lines, options, sample);
  contents.notices.insert(contents.notices.begin(), notices.begin(), notices.end());
  return contents;
}

}  // namespace sofm::io
