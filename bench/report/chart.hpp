#pragma once

#include <string>
#include <vector>

namespace sofm::bench {

struct Point {
  double x = 0;
  double y = 0;
};

/// Series of one name have one colour in all charts. One without a name is not in the legend.
struct Series {
  std::string name;
  std::vector<Point> points;
};

struct Axis {
  std::string label;
  /// Otherwise linear, and reaching 0.
  bool logarithmic = false;
};

struct Chart {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Series> series;
};

/// One picture with the line charts in rows. Points that an axis cannot show are left out.
std::string to_svg(std::vector<Chart> charts);

}  // namespace sofm::bench
