#pragma once

#include <optional>
#include <string>
#include <vector>

#include <sofm/options.hpp>

#include "bench/report/report.hpp"

namespace sofm::bench {

struct QualitySettings {
  /// As load_subject() takes them, or "kinds" for all of those.
  std::vector<std::string> instances;
  /// Seconds, as Task::budget.
  std::vector<double> budgets{1};
  int seeds = 3;
  /// sofm runs with each combination of these three. 0 threads take every core.
  std::vector<Method> methods{Method::automatic};
  std::vector<Init> inits{Init::automatic};
  std::vector<int> threads{0};
  Backend backend = Backend::automatic;
  /// A further table of optima, if not empty.
  std::string optima;
  /// The peers' programs, if not empty.
  std::string linkern;
  std::string lkh;
  std::string ga_eax;
  /// The one budget of linkern and LKH, if they are not to run at each.
  std::optional<double> peer_budget;
  /// sofm also runs with these shares of the time that GA-EAX took.
  std::vector<double> shares{1};
  /// Seconds that a peer may overrun its budget.
  double patience = 600;
};

/// How short each solver's tours are in each budget of time.
Report run(const QualitySettings& settings);

}  // namespace sofm::bench
