#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <sofm/io.hpp>

#include "cpu/io/model/contents.hpp"
#include "cpu/io/text/line_reader.hpp"

namespace sofm::io {

/// The rows that a front end takes from another format, for the table reader to read as CSV.
class ConvertedTable {
 public:
  /// `noun` is what messages call a row, such as "Feature". Both must outlive this.
  ConvertedTable(const LineReader& source, std::string_view noun) : source_(source), noun_(noun) {}

  /// Makes the first two cells of each row its latitude and longitude, or else its x and y.
  void begin_with_position(bool on_globe);

  /// Adds the row's next cell.
  void push(std::string_view cell);
  /// Sets its cell under that heading. A table that uses this has a header.
  void set(std::string_view heading, std::string_view cell);
  /// `number` is what messages count the row as.
  void end_row(int number);

  [[nodiscard]] bool empty() const { return rows_.empty(); }
  /// Throws InputError for the row of that number.
  [[noreturn]] void fail(int number, std::string_view cause) const;

  Document::Contents read(ReadOptions options, const std::vector<std::string>& notices) &&;

 private:
  void check_size(std::size_t bytes) const;

  const LineReader& source_;
  std::string_view noun_;
  std::optional<bool> on_globe_;
  std::vector<std::string> header_;
  std::map<std::string, std::size_t, std::less<>> columns_;
  std::vector<std::string> row_;
  TextList rows_;
  std::vector<int> widths_;
  std::vector<int> numbers_;
  std::size_t bytes_ = 0;
  /// With cells that were set again, as the many points of one feature may have.
  std::size_t bytes_set_ = 0;
};

}  // namespace sofm::io
