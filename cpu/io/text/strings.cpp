#include "cpu/io/text/strings.hpp"

#include "cpu/io/text/unicode.hpp"

namespace sofm::io {

bool is_listed(std::string_view list, std::string_view word) {
  if (word.empty() || word.find(' ') != std::string_view::npos) return false;
  for (std::size_t first = 0; (first = list.find(word, first)) != std::string_view::npos; ++first) {
    const std::size_t end = first + word.size();
    if ((first == 0 || list[first - 1] == ' ') && (end == list.size() || list[end] == ' '))
      return true;
  }
  return false;
}

std::string to_lower(std::string_view text) {
  std::string lower(text);
  for (char& byte : lower) {
    if (byte >= 'A' && byte <= 'Z') byte = static_cast<char>(byte - 'A' + 'a');
  }
  return lower;
}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 48;
  return '"' + to_single_line(text, longest) + '"';
}

std::string list_names(const std::vector<std::string>& names) {
  constexpr std::size_t most = 12;
  std::string text;
  for (std::size_t index = 0; index < std::min(names.size(), most); ++index) {
    text += (index > 0 ? ", " : "") + to_single_line(names[index], 32);
  }
  return names.size() > most ? text + ", ..." : text;
}

}  // namespace sofm::io
