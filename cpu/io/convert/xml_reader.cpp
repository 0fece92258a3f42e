// pugixml neither opens nor expands entities, and knows nothing of namespaces.

#include <fmt/format.h>

#include <algorithm>
#include <new>
#include <pugixml.hpp>
#include <set>
#include <utility>

#include "cpu/io/convert/converted_table.hpp"
#include "cpu/io/convert/readers.hpp"
#include "cpu/io/text/strings.hpp"
#include "cpu/io/text/unicode.hpp"

namespace sofm::io {
namespace {

using Element = pugi::xml_node;

constexpr std::uintmax_t most_xml_bytes = std::uintmax_t{128} << 20;
constexpr std::size_t most_elements = 5'000'000;
constexpr int deepest_xml = 64;

std::string_view without_prefix(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

std::string_view name_of(Element element) {
  return without_prefix(element.name());
}

/// All of it, though a comment or a CDATA section may divide it.
std::string text_in(Element element) {
  std::string text = element.value();
  for (const Element child : element) {
    if (child.type() != pugi::node_element) text += child.value();
  }
  return std::string(trim(text));
}

/// The elements of that name, in the order of the file, but for those within another.
void find_all(Element parent, std::string_view name, std::vector<Element>& found) {
  for (const Element child : parent) {
    if (name_of(child) == name) {
      found.push_back(child);
    } else {
      find_all(child, name, found);
    }
  }
}

std::vector<Element> find_all(Element parent, std::string_view name) {
  std::vector<Element> found;
  find_all(parent, name, found);
  return found;
}

std::string read_all(LineReader& lines) {
  std::string text;
  std::size_t elements = 0;
  for (std::string_view bytes = lines.next_bytes(); !bytes.empty(); bytes = lines.next_bytes()) {
    lines.limit_size(most_xml_bytes, "XML");
    lines.note_data();
    std::size_t place = text.size();
    text += bytes;
    // An upper bound, before any takes memory.
    for (place = std::max<std::size_t>(place, 1); place < text.size(); ++place)
      elements += (text[place - 1] == '<' && text[place] != '/') || text[place] == '=' ? 1 : 0;
    if (elements > most_elements)
      lines.fail_at(
          0,
          fmt::format("the XML has more elements and attributes than the limit of {}; CSV has none",
                      most_elements));
  }
  if (is_utf8(text)) return text;
  std::string decoded;
  std::int64_t number = 1;
  for (std::string_view rest = text; !rest.empty(); ++number) {
    const std::string_view line = rest.substr(0, std::min(rest.find('\n'), rest.size() - 1) + 1);
    if (!is_utf8(line)) lines.note_legacy_text(number);
    decoded += to_utf8(line);
    rest.remove_prefix(line.size());
  }
  return decoded;
}

void parse_xml(LineReader& lines, pugi::xml_document& document) {
  const std::string text = read_all(lines);
  const auto line_at = [&](std::size_t offset) {
    return 1 + std::ranges::count(std::string_view(text).substr(0, offset), '\n');
  };
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos)
    lines.fail_at(line_at(zero), "this is binary data, not text");
  const pugi::xml_parse_result result = document.load_buffer(
      text.data(), text.size(),
      pugi::parse_default | pugi::parse_doctype | pugi::parse_embed_pcdata, pugi::encoding_utf8);
  if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (!result)
    lines.fail_at(line_at(result.offset),
                  "the XML is broken or cut short: " + to_lower(result.description()));
  struct DepthCheck final : pugi::xml_tree_walker {
    bool for_each(Element& /*node*/) override { return depth() < deepest_xml; }
  } check;
  if (!document.traverse(check))
    lines.fail_at(0, fmt::format("the XML is nested deeper than the limit of {}", deepest_xml));
  for (const Element node : document) {
    if (node.type() == pugi::node_doctype &&
        std::string_view(node.value()).find("<!ENTITY") != std::string_view::npos)
      lines.fail_at(line_at(text.find("<!ENTITY")),
                    "the XML declares entities, which are never read; write out their text");
  }
}

/// Sets the texts of those of the element's children that have one of the names.
void set_texts(Element element, std::string_view names, ConvertedTable& table) {
  for (const Element child : element) {
    if (is_listed(names, name_of(child))) table.set(name_of(child), text_in(child));
  }
}

/// Its waypoints; without any, the points of its routes, or else of its tracks.
Document::Contents read_gpx(Element root, const LineReader& lines, const ReadOptions& options,
                            Purpose purpose) {
  const auto angles_of = [](Element point) {
    return std::pair<std::string_view, std::string_view>(point.attribute("lat").value(),
                                                         point.attribute("lon").value());
  };
  std::vector<Element> points = find_all(root, "wpt");
  std::vector<std::string> notices;
  std::vector<Element> on_routes = find_all(root, "rtept");
  const std::size_t waypoints = points.size();
  const bool has_waypoints =
      waypoints > 0 && (purpose == Purpose::stops || on_routes.size() < waypoints);
  if (has_waypoints) {
    std::set<std::pair<std::string_view, std::string_view>> places;
    for (const Element point : points) places.insert(angles_of(point));
    if (!std::ranges::all_of(on_routes,
                             [&](Element point) { return places.contains(angles_of(point)); }))
      notices.emplace_back(
          "Only the waypoints were read, and the routes have other points too; make those "
          "waypoints to visit them.");
  } else {
    if (on_routes.empty())
      notices.emplace_back(
          "There are no waypoints or routes, so every point of the tracks is a stop; add waypoints "
          "to choose.");
    points = on_routes.empty() ? find_all(root, "trkpt") : std::move(on_routes);
    // A loop comes back to its first stop.
    if (points.size() > std::max<std::size_t>(waypoints, 1) &&
        angles_of(points.front()) == angles_of(points.back()))
      points.pop_back();
  }
  ConvertedTable table(lines, has_waypoints ? "Waypoint" : "Point");
  table.begin_with_position(true);
  int number = 0;
  for (const Element point : points) {
    table.push(angles_of(point).first);
    table.push(angles_of(point).second);
    set_texts(point, "name cmt desc sym type ele", table);
    table.end_row(++number);
  }
  return std::move(table).read(options, notices);
}

void push_kml_point(Element point, int number, ConvertedTable& table) {
  const std::vector<Element> coordinates = find_all(point, "coordinates");
  const std::string text = coordinates.size() == 1 ? text_in(coordinates[0]) : "";
  std::vector<std::string_view> numbers;
  for (std::size_t first = 0; first <= text.size() && numbers.size() < 4;) {
    const std::size_t end = std::min(text.find(',', first), text.size());
    numbers.push_back(trim(std::string_view(text).substr(first, end - first)));
    first = end + 1;
  }
  const auto is_number = [](std::string_view word) { return parse_number(word).has_value(); };
  if (numbers.size() < 2 || numbers.size() > 3 || !std::ranges::all_of(numbers, is_number))
    table.fail(number, fmt::format("{} is not a longitude and a latitude", quote(text)));
  table.push(numbers[1]);
  table.push(numbers[0]);
}

void set_kml_fields(Element placemark, ConvertedTable& table) {
  set_texts(placemark, "name address description", table);
  for (const Element data : find_all(placemark, "SimpleData"))
    table.set(data.attribute("name").value(), text_in(data));
  for (const Element data : find_all(placemark, "Data")) {
    for (const Element value : find_all(data, "value"))
      table.set(data.attribute("name").value(), text_in(value));
  }
}

Document::Contents read_kml(Element root, const LineReader& lines, const ReadOptions& options) {
  ConvertedTable table(lines, "Placemark");
  table.begin_with_position(true);
  int number = 0;
  int others = 0;
  for (const Element placemark : find_all(root, "Placemark")) {
    ++number;
    const std::vector<Element> points = find_all(placemark, "Point");
    if (points.empty() && find_all(placemark, "coordinates").empty() &&
        find_all(placemark, "coord").empty())
      table.fail(number, "it has no coordinates; give it a point, or remove it");
    others += points.empty() ? 1 : 0;
    for (const Element point : points) {
      push_kml_point(point, number, table);
      // Further points of one placemark have only their number.
      if (point == points.front()) set_kml_fields(placemark, table);
      table.end_row(number);
    }
  }
  if (table.empty() && !find_all(root, "NetworkLink").empty())
    lines.fail_at(0,
                  "the KML only links to a map, which is never opened; export the map's own data");
  if (table.empty() && others > 0)
    lines.fail_at(
        0, "there are no points, only lines or areas; export their vertices or centres as points");
  std::vector<std::string> notices;
  if (others > 0)
    notices.push_back(
        fmt::format("Lines and areas are no stops and were passed over ({} in all); give them a "
                    "point to visit them.",
                    others));
  return std::move(table).read(options, notices);
}

}  // namespace

bool looks_like_xml(std::string_view start) {
  if (!take_any(start, {"<"})) return false;
  const std::string_view name = without_prefix(start.substr(0, start.find_first_of(" \t\n/>")));
  return start.starts_with("?xml") || start.starts_with('!') ||
         is_listed("gpx kml svg html osm Document Folder Placemark", name);
}

Document::Contents read_xml(LineReader& lines, const ReadOptions& options, Purpose purpose) {
  pugi::xml_document document;
  parse_xml(lines, document);
  const std::string_view root = name_of(document.document_element());
  // From the document, so that files which were joined are read whole.
  if (root == "gpx") return read_gpx(document.root(), lines, options, purpose);
  if (is_listed("kml Document Folder Placemark", root))
    return read_kml(document.root(), lines, options);
  lines.fail_at(
      0,
      fmt::format(
          "this is XML of the kind {}, and only GPX and KML are read; export one of those, or CSV",
          quote(root)));
}

}  // namespace sofm::io
