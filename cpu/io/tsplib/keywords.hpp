#pragma once

#include <optional>
#include <string>
#include <string_view>

#include <sofm/instance.hpp>

#include "cpu/io/text/line_reader.hpp"

namespace sofm::io {

/// A line such as "DIMENSION : 52". The colon may be missing or an equals sign.
struct Entry {
  /// In lower case.
  std::string keyword;
  std::string_view value;
  bool has_colon = false;

  [[nodiscard]] bool is_section() const { return keyword.ends_with("_section"); }
  /// Whether TSPLIB defines the keyword, so that the line is no data.
  [[nodiscard]] bool is_known() const;
  /// The value's first word in lower case: some files add a remark.
  [[nodiscard]] std::string choice() const;
};

Entry parse_entry(std::string_view line);

/// Whether the first lines are those of a TSPLIB instance or tour.
bool looks_like_tsplib(LineReader preview);

/// A value of EDGE_WEIGHT_TYPE.
struct WeightType {
  Metric metric = Metric::matrix;
  int dimensions = 0;
};

std::optional<WeightType> parse_weight_type(std::string_view choice);
std::optional<std::string> name_of(WeightType type);

}  // namespace sofm::io
