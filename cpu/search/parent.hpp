#pragma once

#include <array>
#include <vector>

#include "cpu/search/problem.hpp"

namespace sofm::search {

using Links = std::vector<std::array<Node, 2>>;

/// Edges to take out of a tour, and as many to put in. No edge is in both lists.
struct Edit {
  std::vector<Edge> removed;
  std::vector<Edge> added;
  /// By how much the cost falls.
  Cost gain = 0;
};

/// A tour in the forms that recombination reads.
struct Parent {
  Parent() = default;
  Parent(const Problem& problem, Cycle tour);

  /// The edit must leave one cycle.
  void apply(const Edit& edit);

  [[nodiscard]] bool has(Node a, Node b) const { return links[a][0] == b || links[a][1] == b; }

  Cycle cycle;
  std::vector<int> position;
  Links links;
  Cost cost = 0;
};

inline void replace_link(Links& links, Node node, Node from, Node to) {
  links[node][links[node][0] == from ? 0 : 1] = to;
}

/// Removes edges, then adds edges; every node must end with two links again.
void relink(Links& links, const std::vector<Edge>& removed, const std::vector<Edge>& added);

}  // namespace sofm::search
