#include "cpu/bound/comb.hpp"

#include <array>

#include <sofm/error.hpp>

namespace sofm::bound {

// A proof rests on this, so it trusts nothing of the heuristic that made the comb.
int Comb::right_side() const {
  std::array<int, 2 * most_teeth + 2> counts{};
  for (const std::uint8_t place : places_) ++counts[place];
  int teeth = 0;
  int tooth_nodes = 0;
  bool is_comb = true;
  for (std::size_t place = 2; place < counts.size(); place += 2) {
    is_comb = is_comb && (counts[place] > 0) == (counts[place + 1] > 0);
    teeth += counts[place] > 0 ? 1 : 0;
    tooth_nodes += counts[place] + counts[place + 1];
  }
  if (!is_comb || teeth % 2 == 0 || teeth == 1)
    throw Error("a fault in sofm made a comb that is none");
  return 3 * teeth + 1 - 2 * tooth_nodes;
}

}  // namespace sofm::bound
