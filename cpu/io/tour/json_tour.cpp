#include <fmt/format.h>

#include <string>

#include "cpu/io/text/numbers.hpp"
#include "cpu/io/text/strings.hpp"
#include "cpu/io/tour/routes.hpp"
#include "cpu/io/tour/stops.hpp"

namespace sofm::io {
namespace {

/// Finds one array in a stream of JSON, and neither builds nor judges the rest.
class JsonScanner {
 public:
  explicit JsonScanner(LineReader& lines) : lines_(lines) {}

  /// Consumes up to the bracket that opens the tour.
  void find_tour() {
    std::string key;
    for (int depth = 0;;) {
      const char byte = take();
      if (byte == '[' && (depth == 0 || (depth == 1 && key == "tour"))) return;
      if (byte == '"') key = take_string();
      if (byte == ',') key.clear();
      if (byte == '{' || byte == '[') ++depth;
      if ((byte == '}' || byte == ']') && --depth == 0) fail(R"(there is no array "tour")");
    }
  }

  Tour read_positions(const Document& document) {
    Tour tour;
    std::string word;
    for (char byte = ','; byte != ']';) {
      word.clear();
      for (byte = take(); byte != ',' && byte != ']'; byte = take()) {
        if (word.size() < longest_word && !(word.empty() && is_blank(byte))) word += byte;
      }
      if (byte == ']' && word.empty() && tour.empty()) break;
      const std::string_view stop = trim(word);
      const auto position = parse_whole_number(stop);
      if (!position && !parse_number(stop)) fail(quote(stop) + " is not the position of a city");
      if (!position || *position >= document.instance().size()) {
        throw UnknownCityError(lines_.message_at(
            line_, fmt::format("there is no city at position {}, counted from 0", stop)));
      }
      add_stop(tour, static_cast<City>(*position), document, lines_);
    }
    return tour;
  }

 private:
  static constexpr std::size_t longest_word = 64;

  [[noreturn]] void fail(std::string_view cause) const { lines_.fail_at(line_, cause); }

  char take() {
    if (bytes_.empty()) bytes_ = lines_.next_bytes();
    if (bytes_.empty()) fail("the JSON is cut short");
    const char byte = bytes_.front();
    bytes_.remove_prefix(1);
    if (byte == '\n') ++line_;
    return byte;
  }

  std::string take_string() {
    std::string text;
    for (char byte = take(); byte != '"'; byte = take()) {
      if (text.size() < longest_word) text += byte;
      if (byte == '\\') take();
    }
    return text;
  }

  LineReader& lines_;
  std::string_view bytes_;
  std::int64_t line_ = 1;
};

}  // namespace

Tour read_json_tour(LineReader& lines, const Document& document) {
  JsonScanner scanner(lines);
  scanner.find_tour();
  return scanner.read_positions(document);
}

}  // namespace sofm::io
