#include "cpu/io/text/numbers.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <string>
#include <system_error>

namespace sofm::io {
namespace {

/// Removes a sign from `text` and returns whether it was a minus, typed or typeset.
bool take_sign(std::string_view& text) {
  for (const std::string_view sign : {"-", "+", "−", "–"}) {
    if (text.starts_with(sign)) {
      text.remove_prefix(sign.size());
      return sign != "+";
    }
  }
  return false;
}

std::optional<double> parse_magnitude(std::string_view text) {
  if (text.empty() || text.front() == '-') return std::nullopt;
  double value = 0;
  const char* const first = &text.front();
  const auto [end, error] = std::from_chars(first, first + text.size(), value);
  if (end != first + text.size()) return std::nullopt;
  if (error != std::errc::result_out_of_range) return value;
  const bool tiny = text.find('-') != std::string_view::npos || text.starts_with("0.");
  return tiny ? 0 : std::numeric_limits<double>::infinity();
}

}  // namespace

std::optional<double> parse_general_number(std::string_view text, char decimal_mark) {
  const bool negative = take_sign(text);
  std::string with_point;
  if (decimal_mark != '.') {
    if (text.find('.') != std::string_view::npos) return std::nullopt;
    with_point = text;
    std::ranges::replace(with_point, decimal_mark, '.');
    text = with_point;
  }
  const auto magnitude = parse_magnitude(text);
  return magnitude && negative ? -*magnitude : magnitude;
}

std::optional<std::int64_t> parse_whole_number(std::string_view text) {
  if (const auto digits = parse_digits(text)) return digits;
  const auto value = parse_number(text);
  if (!value || *value < 0 || *value >= 0x1p53 || *value != std::floor(*value)) return std::nullopt;
  return static_cast<std::int64_t>(*value);
}

}  // namespace sofm::io
