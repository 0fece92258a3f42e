#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "cpu/io/text/line_reader.hpp"

namespace sofm::io {

/// The delimiter that stands for any run of spaces and tabs.
inline constexpr char blanks = ' ';

/// Splits a table's lines into cells, trimmed and without their quotes.
class RecordReader {
 public:
  RecordReader(LineReader& lines, char delimiter) : lines_(lines), delimiter_(delimiter) {}

  /// Moves to the next line that is not empty, or returns false at the end.
  bool next();
  /// Makes next() begin at that line.
  void skip_to(std::int64_t line);

  /// Valid until the next call of next(). There is at least one.
  std::vector<std::string_view>& cells() { return cells_; }
  /// The line on which the record began; a quoted cell may span several.
  [[nodiscard]] std::int64_t line() const { return line_; }
  /// The line begins as a comment does, but so may a label such as "#12".
  [[nodiscard]] bool is_marked() const { return marked_; }
  [[nodiscard]] bool is_empty() const;

  [[noreturn]] void fail(std::string_view cause) const { lines_.fail_at(line_, cause); }

 private:
  void split(std::string_view line);
  bool split_plain(std::string_view line);
  [[nodiscard]] std::size_t cell_length(std::string_view text) const;
  [[nodiscard]] std::string_view skip_padding(std::string_view text) const;
  std::string take_quoted(std::string_view& rest);
  void add(std::string_view cell);

  LineReader& lines_;
  char delimiter_;
  std::vector<std::string_view> cells_;
  /// The cells of a record with quotes, which differ from the line's own bytes.
  std::deque<std::string> copies_;
  std::int64_t line_ = 0;
  std::size_t record_bytes_ = 0;
  bool marked_ = false;
};

}  // namespace sofm::io
