#pragma once

#include <vector>

#include "cpu/search/model/links.hpp"

namespace sofm::search {

/// Edges to take out of a tour, and as many to put in. No edge is in both lists. It is an E-set,
/// with the patches of its subtours once those are found.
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

  /// The edit must leave one tour.
  void apply(const Problem& problem, const Edit& edit);

  Cycle cycle;
  std::vector<int> position;
  Links links;
  Cost cost = 0;
};

}  // namespace sofm::search
