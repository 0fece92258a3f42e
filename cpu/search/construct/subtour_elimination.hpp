#pragma once

// G. Carpaneto and P. Toth, "Some new branching and bounding criteria for the asymmetric travelling
// salesman problem", 1980.
// W. Zhang, "Truncated branch-and-bound: a case study on the asymmetric TSP", 1993.

#include <cstdint>

#include "cpu/base/control.hpp"
#include "cpu/search/candidates/matching.hpp"

namespace sofm::search {

/// Turns the cheapest assignment into a tour by depth-first branch and bound on its subtours, among
/// each city's cheapest arcs. It finds the long chains of changes that no local move does, and so
/// the tours of sparse road graphs. Returns the best that costs less than `known`, or no nodes. It
/// gives up once it has looked at `patience` arcs without finding a better one.
Cycle eliminate_subtours(const Problem& problem, const Matching& assignment, Cost known,
                         std::int64_t patience, Control& control);

}  // namespace sofm::search
