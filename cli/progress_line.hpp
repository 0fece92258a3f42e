#pragma once

#include <optional>

#include <sofm/options.hpp>

namespace sofm::cli {

/// One line on standard error that is redrawn in place, and wiped at the end.
class ProgressLine {
 public:
  /// Whether standard error is a terminal that can redraw a line.
  static bool is_possible();

  explicit ProgressLine(std::optional<double> time_limit) : time_limit_(time_limit) {}
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  void show(const Progress& progress);

 private:
  std::optional<double> time_limit_;
  bool shown_ = false;
};

}  // namespace sofm::cli
