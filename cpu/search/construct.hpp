#pragma once

#include "cpu/run/random.hpp"
#include "cpu/search/candidates.hpp"

namespace sofm::search {

/// Makes a valid cycle of any order of the nodes: each path of fixed edges goes whole to where the
/// first of its nodes stood. Nodes that the order lacks come last.
Cycle with_fixed_edges(const Problem& problem, Cycle order);

Cycle random_cycle(const Problem& problem, Random& random);

/// The greedy edge rule: takes candidate edges from the cheapest up wherever they extend a path,
/// then does the same with edges between the paths' ends. Prices include the node penalties.
/// Each cost is first raised by a random share of itself, of at most `noise`.
Cycle greedy_cycle(const Problem& problem, const Candidates& candidates, double noise,
                   Random& random, int threads, Control& control);

}  // namespace sofm::search
