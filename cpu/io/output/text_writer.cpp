#include "cpu/io/output/text_writer.hpp"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdint>
#include <ostream>
#include <system_error>

#include <sofm/error.hpp>

namespace sofm::io {

TextWriter::TextWriter(std::ostream& stream)
    : sink_([&stream](std::string_view text) {
        errno = 0;
        if (stream.write(text.data(), static_cast<std::streamsize>(text.size())).flush()) return;
        const std::string cause = errno == 0 ? "" : ": " + std::generic_category().message(errno);
        throw OutputError("the output cannot be written" + cause);
      }) {}

TextWriter& TextWriter::write(double number, char decimal_mark) {
  const double size = std::abs(number);
  if (size < 0x1p63 && number == std::trunc(number)) {
    return *this << static_cast<std::int64_t>(number);
  }
  char* const first = room(longest_number);
  char* const last = std::to_chars(first, first + longest_number, number).ptr;
  if (decimal_mark != '.') std::replace(first, last, '.', decimal_mark);
  used_ += last - first;
  return *this;
}

void TextWriter::flush() {
  sink_({buffer_.data(), std::exchange(used_, 0)});
}

}  // namespace sofm::io
