#include <nlohmann/json.hpp>
#include <type_traits>

#include "bench/report/report.hpp"

namespace sofm::bench {
namespace {

using Json = nlohmann::ordered_json;

Json to_object(const Row& row) {
  Json object = Json::object();
  for (const Cell& cell : row) {
    Json& field = object[cell.key];
    std::visit(
        [&]<class Held>(const Held& value) {
          if constexpr (!std::is_same_v<Held, std::monostate>) field = value;
        },
        cell.value);
  }
  return object;
}

}  // namespace

std::string to_json(const Report& report) {
  Json json;
  json["context"] = to_object(report.context);
  for (const Table& table : report.tables) {
    Json& rows = json[table.key] = Json::array();
    for (const Row& row : table.rows) rows.push_back(to_object(row));
  }
  json["notes"] = report.notes;
  json["failures"] = report.failures;
  // The command line need not be UTF-8.
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace sofm::bench
