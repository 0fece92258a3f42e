#include "cpu/io/plot/labels.hpp"

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

namespace sofm::io {
namespace {

/// In ems, and a little more than common sans-serif fonts need.
double estimate_width(std::string_view text) {
  double width = 0;
  for (const char byte : text) {
    const auto code = static_cast<unsigned char>(byte);
    const bool is_wide =
        code >= 0xE0 || std::string_view("mwMW@%").find(byte) != std::string_view::npos;
    const bool is_narrow = std::string_view(" .,'fijlrtI").find(byte) != std::string_view::npos;
    if (code >> 6 != 2)
      width += is_wide ? 1 : is_narrow ? 0.38 : byte >= 'A' && byte <= 'Z' ? 0.75 : 0.63;
  }
  return width;
}

bool overlap(const Box& a, const Box& b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/// The boxes around the label's dot that lie in the frame and cover no dot, the best first.
std::vector<Box> find_room(const Label& label, const std::vector<Label>& all, double em,
                           Box frame) {
  constexpr std::array<std::pair<int, int>, 8> sides{
      {{1, -1}, {1, 0}, {-1, -1}, {-1, 0}, {1, 1}, {-1, 1}, {0, -1}, {0, 1}}};
  const double half_width = estimate_width(label.text) * em / 2;
  const double radius = 0.3 * em;
  std::vector<Box> boxes;
  for (const auto& [across, down] : sides) {
    const double gap = (across != 0 && down != 0 ? 0.4 : 0.6) * em;
    const Dot centre{label.dot.x + across * (half_width + gap),
                     label.dot.y + down * (em / 2 + gap)};
    const Box box{centre.x - half_width, centre.y - em / 2, centre.x + half_width,
                  centre.y + em / 2};
    const auto is_covered = [&](const Label& other) {
      return overlap(box, {other.dot.x - radius, other.dot.y - radius, other.dot.x + radius,
                           other.dot.y + radius});
    };
    if (box.left >= frame.left && box.right <= frame.right && box.top >= frame.top &&
        box.bottom <= frame.bottom && std::ranges::none_of(all, is_covered))
      boxes.push_back(box);
  }
  return boxes;
}

}  // namespace

void place_labels(std::vector<Label>& labels, double font_size, Box frame) {
  std::vector<std::vector<Box>> room;
  room.reserve(labels.size());
  for (const Label& label : labels) room.push_back(find_room(label, labels, font_size, frame));
  // The label with the least room goes next, where it takes the least from the others.
  while (true) {
    const auto next =
        std::ranges::min_element(room, {}, [](const auto& boxes) { return boxes.size() - 1; });
    if (next == room.end() || next->empty()) return;
    const std::vector<Box> choices = std::exchange(*next, {});
    const Box chosen = std::ranges::min(choices, {}, [&](const Box& choice) {
      double taken = 0;
      for (const auto& boxes : room) {
        for (const Box& box : boxes)
          taken += overlap(box, choice) ? 1.0 / static_cast<double>(boxes.size()) : 0;
      }
      return taken;
    });
    labels[next - room.begin()].box = chosen;
    for (auto& boxes : room)
      std::erase_if(boxes, [&](const Box& box) { return overlap(box, chosen); });
  }
}

}  // namespace sofm::io
