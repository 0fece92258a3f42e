#pragma once

#include <functional>
#include <string>

#include "bench/report/report.hpp"

namespace sofm::bench {

struct Command {
  /// Empty if the arguments asked only for help, which has been printed.
  std::function<Report()> benchmark;
  /// Files to write, if not empty. JSON to "-" takes the tables' place on standard output.
  std::string json;
  std::string plot;
};

/// Throws InputError.
Command parse_arguments(int count, const char* const* arguments);

}  // namespace sofm::bench
