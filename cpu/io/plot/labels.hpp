#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cpu/io/plot/projection.hpp"

namespace sofm::io {

struct Box {
  double left = 0;
  double top = 0;
  double right = 0;
  double bottom = 0;
};

struct Label {
  std::string text;
  Dot dot;
  /// None if there is no room for it.
  std::optional<Box> box{};
};

/// Puts each label beside its dot, within the frame and clear of all dots and other labels.
void place_labels(std::vector<Label>& labels, double font_size, Box frame);

}  // namespace sofm::io
