#pragma once

#include <array>
#include <charconv>
#include <concepts>
#include <cstddef>
#include <functional>
#include <iosfwd>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sofm::io {

/// Gives the fewest digits that read back as the same number; a whole number has no exponent.
class NumberText {
 public:
  /// Valid until the next call.
  std::string_view format(double number, char decimal_mark = '.');

 private:
  std::array<char, 32> digits_{};
};

/// Buffered text that no locale affects. Call flush() at the end: the destructor does not.
class TextWriter {
 public:
  /// Takes each full buffer, and throws OutputError if it cannot.
  using Sink = std::function<void(std::string_view)>;

  explicit TextWriter(Sink sink) : sink_(std::move(sink)) {}
  explicit TextWriter(std::ostream& stream);

  TextWriter& operator<<(char byte) {
    *room(1) = byte;
    ++used_;
    return *this;
  }

  TextWriter& operator<<(std::string_view text) {
    used_ += text.copy(room(text.size()), text.size());
    return *this;
  }

  template <std::integral Integer>
  TextWriter& operator<<(Integer number) {
    char* const first = room(longest_number);
    used_ += std::to_chars(first, first + longest_number, number).ptr - first;
    return *this;
  }

  TextWriter& operator<<(double number) { return write(number, '.'); }
  TextWriter& write(double number, char decimal_mark) {
    return *this << NumberText().format(number, decimal_mark);
  }

  void flush();

 private:
  static constexpr std::size_t longest_number = 40;

  char* room(std::size_t bytes) {
    if (used_ + bytes > buffer_.size()) {
      flush();
      if (bytes > buffer_.size()) buffer_.resize(bytes);
    }
    return buffer_.data() + used_;
  }

  Sink sink_;
  std::vector<char> buffer_ = std::vector<char>(std::size_t{1} << 16);
  std::size_t used_ = 0;
};

}  // namespace sofm::io
