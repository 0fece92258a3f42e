#pragma once

// M. Held and R. M. Karp, "The traveling-salesman problem and minimum spanning trees", 1970.

#include <optional>
#include <span>
#include <vector>

#include "cpu/base/control.hpp"
#include "cpu/bound/nearest_foreign.hpp"

namespace sofm::bound {

/// A spanning tree of all nodes but a special one, and two edges at that. Every tour is a 1-tree.
struct OneTree {
  /// The weight under the penalties, less twice their sum. No tour costs less.
  Cost bound = no_bound;
  /// Those that are not fixed, and not at the special node.
  std::vector<Edge> edges;
};

/// The last node, which is the depot if there is one: its edges are then in no box.
inline Node special_node(const Problem& problem) {
  return problem.size() - 1;
}

/// Whether a tour is free to take the edge or to leave it.
bool is_free_edge(const Problem& problem, Node a, Node b);

/// Finds the 1-trees that hold the fixed edges and are minimal over all pairs, in exact integers.
/// For points in few dimensions, one takes about n log n time and linear memory.
class OneTrees {
 public:
  /// Both must outlive this. The problem has three nodes or more.
  OneTrees(const SafeCosts& costs, Control& control);

  /// No penalty may exceed 2^57 either way. Nothing if Control stops it.
  std::optional<OneTree> minimum(std::span<const Cost> penalties);

 private:
  void find_lightest(std::span<const Cost> penalties);
  void search_stale(Node begin, Node end);

  const SafeCosts& costs_;
  const Problem& problem_;
  Control& control_;
  NearestForeign foreign_;
  std::vector<int> components_;
  /// For each node, its nearest in another component; or no_node, and a weight that that is not
  /// below. Components only grow, so both stay true until the nearest is swallowed.
  std::vector<Neighbour> nearest_;
  /// For each component, the node of its own whose nearest is the lightest.
  std::vector<Neighbour> lightest_;
};

}  // namespace sofm::bound
