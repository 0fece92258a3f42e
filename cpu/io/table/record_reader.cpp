#include "cpu/io/table/record_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <sofm/instance.hpp>

#include "cpu/io/text/strings.hpp"

namespace sofm::io {

bool RecordReader::next() {
  for (std::string_view line; lines_.next(line);) {
    const std::string_view content = trim(line);
    if (content.empty() && (delimiter_ != '\t' || line.empty())) continue;
    line_ = lines_.line_number();
    marked_ = is_comment(content);
    cells_.clear();
    if (!split_plain(line)) split(line);
    return true;
  }
  return false;
}

void RecordReader::skip_to(std::int64_t line) {
  std::string_view skipped;
  while (lines_.line_number() + 1 < line && lines_.next(skipped)) continue;
}

bool RecordReader::is_empty() const {
  return std::ranges::all_of(cells_, &std::string_view::empty);
}

void RecordReader::add(std::string_view cell) {
  // A label, and a delimiter at the end of the line.
  if (cells_.size() == max_matrix_cities + 2) {
    fail(
        fmt::format("the row has more cells than the limits of {} cities for a matrix and {} "
                    "coordinates for a city",
                    max_matrix_cities, max_dimensions));
  }
  cells_.emplace_back(cell.data(), cell.size());
}

/// The quick way, which gives up at a quote.
bool RecordReader::split_plain(std::string_view line) {
  if (delimiter_ == blanks) {
    for (auto word = take_word(line); !word.empty(); word = take_word(line)) {
      if (word.front() == '"') return false;
      if (word == "#" && !marked_) break;
      add(trim(word));
    }
    return true;
  }
  for (std::size_t first = 0; first <= line.size();) {
    std::size_t last = first;
    while (last < line.size() && line[last] != delimiter_) ++last;
    const std::string_view cell = trim({line.data() + first, last - first});
    if (cell.starts_with('"')) return false;
    add(cell);
    first = last + 1;
  }
  return true;
}

std::size_t RecordReader::cell_length(std::string_view text) const {
  const auto ends_cell = [&](char byte) {
    return delimiter_ == blanks ? is_blank(byte) : byte == delimiter_;
  };
  return std::ranges::find_if(text, ends_cell) - text.begin();
}

std::string_view RecordReader::skip_padding(std::string_view text) const {
  while (!text.empty() && is_blank(text.front()) && (delimiter_ != '\t' || text.front() != '\t')) {
    text.remove_prefix(1);
  }
  return text;
}

void RecordReader::split(std::string_view line) {
  cells_.clear();
  copies_.clear();
  record_bytes_ = 0;
  while (true) {
    line = skip_padding(line);
    if (delimiter_ == blanks && line.empty()) return;
    std::string& cell = copies_.emplace_back();
    if (line.starts_with('"')) cell = take_quoted(line);
    const std::size_t length = cell_length(line);
    cell += line.substr(0, length);
    add(trim(cell));
    if (length == line.size()) return;
    line.remove_prefix(length + 1);
  }
}

/// Takes a cell up to its closing quote from `rest`, which may then lie on a later line.
std::string RecordReader::take_quoted(std::string_view& rest) {
  const std::string_view opening = rest;
  const std::int64_t first_line = lines_.line_number();
  std::string text;
  rest.remove_prefix(1);
  while (true) {
    const std::size_t length = rest.find('"');
    text += rest.substr(0, length);
    if (length != std::string_view::npos) {
      rest.remove_prefix(length + 1);
      if (!rest.starts_with('"')) break;
      rest.remove_prefix(1);
      text += '"';
    } else if (marked_) {
      rest = {};
      return text;
    } else if (record_bytes_ <= LineReader::longest_line && lines_.next(rest)) {
      record_bytes_ += rest.size() + 1;
      text += '\n';
    } else {
      lines_.fail_at(first_line, "a quote opens here and never closes");
    }
  }
  if (trim(rest.substr(0, cell_length(rest))).empty()) return text;
  // Text goes on after the quote. On one line that is a name such as "Big" Joe; over several, a
  // stray quote has swallowed rows.
  if (lines_.line_number() != first_line) {
    lines_.fail_at(first_line, "a quote opens here and never closes");
  }
  return std::string(opening.substr(0, opening.size() - rest.size()));
}

}  // namespace sofm::io
