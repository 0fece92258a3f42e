#pragma once

// M. Held and R. M. Karp, "A dynamic programming approach to sequencing problems", 1962.

#include "cpu/bound/safe_costs.hpp"

namespace sofm::bound {

/// Whether shortest_cycle() takes no more than a few milliseconds.
bool is_tiny(const Problem& problem);

/// The optimum of a tiny problem, by Held and Karp's dynamic programme over subsets.
Cycle shortest_cycle(const SafeCosts& costs);

}  // namespace sofm::bound
