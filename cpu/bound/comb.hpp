#pragma once

// M. Grotschel and M. W. Padberg, "On the symmetric travelling salesman problem I: Inequalities",
// 1979.

#include <cstdint>
#include <vector>

#include "cpu/search/model/problem.hpp"

namespace sofm::bound {

/// An inequality that every tour obeys and a 1-tree need not. It has a handle H, and an odd number
/// k > 1 of disjoint teeth T that each have nodes inside H and outside. Then
///   edges across H - 2 * edges within teeth >= 3k + 1 - 2 * nodes of teeth.
class Comb {
 public:
  explicit Comb(int nodes) : places_(nodes) {}

  static constexpr int most_teeth = 127;

  void set_in_handle(search::Node node) { places_[node] |= 1; }
  /// Teeth are counted from 1.
  void set_tooth(search::Node node, int tooth) { places_[node] |= tooth << 1; }

  /// Throws Error unless it is a comb.
  [[nodiscard]] int right_side() const;
  /// From -2 to 1.
  [[nodiscard]] int coefficient(search::Node a, search::Node b) const {
    const int difference = places_[a] ^ places_[b];
    return (difference & 1) - (difference < 2 && places_[a] >= 2 ? 2 : 0);
  }

  bool operator==(const Comb&) const = default;

 private:
  /// For each node, twice its tooth, plus 1 within the handle.
  std::vector<std::uint8_t> places_;
};

}  // namespace sofm::bound
