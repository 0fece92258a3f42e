#pragma once

// JSON is written directly: a tree of ten million cities would take more memory than the solver.

#include <cmath>
#include <string_view>

#include "cpu/io/output/text_writer.hpp"

namespace sofm::io {

/// UTF-8 text, to be written in quotes and escaped.
struct JsonString {
  std::string_view text;
};

inline TextWriter& operator<<(TextWriter& out, JsonString string) {
  constexpr std::string_view hexadecimal = "0123456789abcdef";
  out << '"';
  for (const char byte : string.text) {
    if (byte == '"' || byte == '\\') {
      out << '\\' << byte;
    } else if (const auto code = static_cast<unsigned char>(byte); code < ' ') {
      out << "\\u00" << hexadecimal[code / 16] << hexadecimal[code % 16];
    } else {
      out << byte;
    }
  }
  return out << '"';
}

/// JSON has no infinity; null stands for it.
struct JsonNumber {
  double value = 0;
};

inline TextWriter& operator<<(TextWriter& out, JsonNumber number) {
  return std::isfinite(number.value) ? out << number.value : out << "null";
}

constexpr std::string_view json_bool(bool value) {
  return value ? "true" : "false";
}

}  // namespace sofm::io
