#pragma once

#include <string_view>

#include "cpu/io/output/text_writer.hpp"
#include "cpu/io/text/unicode.hpp"

namespace sofm::io {

/// Any bytes, to be written as an element's text, on one line and escaped.
struct XmlText {
  std::string_view text;
};

inline TextWriter& operator<<(TextWriter& out, XmlText xml) {
  for (const char byte : to_single_line(xml.text)) {
    if (byte == '<') {
      out << "&lt;";
    } else if (byte == '>') {
      out << "&gt;";
    } else if (byte == '&') {
      out << "&amp;";
    } else {
      out << byte;
    }
  }
  return out;
}

}  // namespace sofm::io
