#include "cpu/io/table/column_names.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "cpu/io/text/strings.hpp"

namespace sofm::io {
namespace {

/// In a name of several words, the role that comes first here wins.
constexpr std::array<std::pair<Role, std::string_view>, 9> vocabulary{{
    {Role::latitude,
     "lat latitude lattitude latitud latitudine breite breitengrad breedtegraad широта Широта 纬度 "
     "緯度"},
    {Role::longitude,
     "lon lng long longitude longtitude longitud longitudine länge laenge längengrad laengengrad "
     "lengtegraad долгота Долгота 经度 経度"},
    {Role::x, "x xcoord xcoordinate coordx xpos posx easting eastings east rechtswert"},
    {Role::y, "y ycoord ycoordinate coordy ypos posy northing northings north hochwert"},
    {Role::z, "z zcoord zcoordinate coordz zpos posz"},
    {Role::id, "id identifier uid uuid fid objectid nodeid cityid stopid key ref designator"},
    {Role::quantity,
     "demand weight load volume capacity quantity qty amount count population priority price cost "
     "profit prize score value time duration service ready due date day year zip postcode postal "
     "phone diameter radius size tool rotation elevation altitude distance group cluster class"},
    {Role::index, "index idx unnamed no nr num number row seq sequence order node code"},
    {Role::label,
     "name label title city town stop place location site station customer address point hole"},
}};

bool is_listed(std::string_view list, std::string_view word) {
  for (auto listed = take_word(list); !listed.empty(); listed = take_word(list)) {
    if (listed == word) return true;
  }
  return false;
}

/// "stopID_2" has the words "stop", "id" and "2".
std::vector<std::string> words_of(std::string_view name) {
  const auto is_upper = [](char byte) { return byte >= 'A' && byte <= 'Z'; };
  std::vector<std::string> words;
  char previous = ' ';
  for (const char byte : name) {
    const bool counts = is_letter(byte) || is_digit(byte) || !is_ascii(byte);
    const bool begins = previous == ' ' || is_digit(byte) != is_digit(previous) ||
                        (is_upper(byte) && is_letter(previous) && !is_upper(previous));
    if (counts && begins) words.emplace_back();
    if (counts) words.back() += to_lower({&byte, 1});
    previous = counts ? byte : ' ';
  }
  return words;
}

std::string squeeze(std::string_view name) {
  std::string squeezed;
  for (const std::string& word : words_of(name)) squeezed += word;
  return squeezed;
}

}  // namespace

Meaning meaning_of(std::string_view name) {
  if (name == "#" || name == "№") return {Role::index, true};
  const std::string_view without_unit = name.substr(0, name.find_first_of("([", 1));
  const std::string whole = squeeze(without_unit);
  for (const auto& [role, list] : vocabulary) {
    if (is_listed(list, whole)) return {role, true};
  }
  const std::vector<std::string> words = words_of(name);
  const auto has_word_of = [&](std::string_view list) {
    return std::ranges::any_of(words, [&](auto& word) { return is_listed(list, word); });
  };
  if (has_word_of("name")) return {Role::label, false};
  for (const auto& [role, list] : vocabulary) {
    if (has_word_of(list)) return {role, false};
  }
  return {};
}

std::vector<std::size_t> columns_with(const std::vector<Meaning>& meanings, Role role) {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> others;
  for (std::size_t column = 0; column < meanings.size(); ++column) {
    if (meanings[column].role == role) (meanings[column].exact ? exact : others).push_back(column);
  }
  return exact.empty() ? others : exact;
}

std::vector<std::size_t> find_series(const std::vector<std::string>& names) {
  std::map<std::string, std::vector<std::size_t>> by_stem;
  for (std::size_t column = 0; column < names.size(); ++column) {
    const std::string& name = names[column];
    const std::size_t stem = name.find_last_not_of("0123456789") + 1;
    if (stem < name.size()) by_stem[to_lower(name.substr(0, stem))].push_back(column);
  }
  std::erase_if(by_stem, [](const auto& series) {
    const Role role = meaning_of(series.first).role;
    return series.second.size() < 2 || (role != Role::unknown && role != Role::x) ||
           is_listed("column col field", squeeze(series.first));
  });
  return by_stem.size() == 1 ? by_stem.begin()->second : std::vector<std::size_t>();
}

bool is_same_name(std::string_view first, std::string_view second) {
  const std::string squeezed = squeeze(first);
  return squeezed.empty() ? first == second : squeezed == squeeze(second);
}

std::string unused_name(const std::vector<std::string>& taken, const std::string& name) {
  std::string unused = name;
  for (int copy = 2; contains(taken, unused); ++copy) unused = name + '_' + std::to_string(copy);
  return unused;
}

}  // namespace sofm::io
