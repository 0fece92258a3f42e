#pragma once

#include <string>
#include <vector>

#include "bench/report/report.hpp"

namespace sofm::bench {

/// The cells under `key` in one of the report's tables, leaving out those that hold no T.
template <class T>
std::vector<T> column(const Report& report, const std::string& table, const std::string& key) {
  std::vector<T> values;
  for (const Table& candidate : report.tables) {
    if (candidate.key != table) continue;
    for (const Row& row : candidate.rows) {
      for (const Cell& cell : row) {
        const T* value = std::get_if<T>(&cell.value);
        if (cell.key == key && value != nullptr) values.push_back(*value);
      }
    }
  }
  return values;
}

}  // namespace sofm::bench
