#pragma once

#include <span>
#include <vector>

#include "cpu/search/decomposition/skeleton.hpp"
#include "cpu/search/eax/parent.hpp"

namespace sofm::search {

/// One part as a problem of its own, in which the tour's ways through the rest are fixed edges.
/// Every move among its nodes remains possible.
class Subproblem {
 public:
  /// The partition must outlive this.
  Subproblem(const Problem& whole, const Partition& partition, int part, PartTour tour);

  /// Takes those of the whole problem's candidates that lie within the part.
  void take_candidates(const Candidates& all);

  /// For when other parts have rejoined the ways through the rest, so that the part's tour is
  /// `now`. Fits `solved`, which had that `gain`, to the new detours, and returns the gain that is
  /// left. It ends no longer than `now`.
  Cost carry_over(PartTour now, Cost gain, Parent& solved, Random& random, Control& control);

  /// The whole problem's node for each of this one's.
  std::span<const Node> nodes;
  Problem problem;
  Candidates candidates{0, 0};
  Cycle cycle;
  std::vector<Edge> detours;
  /// Whether a node has lost a link or a candidate to another part.
  std::vector<bool> on_border;

 private:
  const Partition* partition_;
  int part_;
  int whole_city_nodes_;
};

}  // namespace sofm::search
