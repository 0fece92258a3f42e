#include "cpu/io/output/text_writer.hpp"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdint>
#include <ostream>
#include <system_error>

#include <sofm/error.hpp>

namespace sofm::io {

std::string_view NumberText::format(double number, char decimal_mark) {
  char* const first = digits_.data();
  char* const limit = first + digits_.size();
  const bool whole = std::abs(number) < 0x1p63 && number == std::trunc(number);
  char* const last = whole ? std::to_chars(first, limit, static_cast<std::int64_t>(number)).ptr
                           : std::to_chars(first, limit, number).ptr;
  if (decimal_mark != '.') std::replace(first, last, '.', decimal_mark);
  return {first, last};
}

TextWriter::TextWriter(std::ostream& stream)
    : sink_([&stream](std::string_view text) {
        errno = 0;
        if (stream.write(text.data(), static_cast<std::streamsize>(text.size())).flush()) return;
        const std::string cause = errno == 0 ? "" : ": " + std::generic_category().message(errno);
        throw OutputError("the output cannot be written" + cause);
      }) {}

void TextWriter::flush() {
  sink_({buffer_.data(), std::exchange(used_, 0)});
}

}  // namespace sofm::io
