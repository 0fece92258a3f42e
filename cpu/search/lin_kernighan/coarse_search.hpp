#pragma once

// After C. Walshaw, "A multilevel approach to the travelling salesman problem", 2002.

#include "cpu/base/control.hpp"
#include "cpu/base/random.hpp"
#include "cpu/search/model/problem.hpp"

namespace sofm::search {

/// Rejoins the stretches between a tour's long edges, by a search among their ends alone. Among all
/// nodes, the ends of other long edges are seldom candidates, and a move from a long edge has so
/// much to spend that it is slow to find. The result is no longer, and takes little time if few
/// edges are long.
Cycle search_coarsely(const Problem& problem, Cycle cycle, Random& random, Control& control);

}  // namespace sofm::search
