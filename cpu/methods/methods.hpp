#pragma once

#include <sofm/solve.hpp>

#include "cpu/methods/run.hpp"

namespace sofm::methods {

// Each takes a problem of at least five nodes, runs the form that Options::paper chooses, and
// returns a cycle no longer than its start.

Cycle iterated_local_search(Run& run);
Cycle variable_neighbourhood_search(Run& run);
Cycle greedy_randomized_search(Run& run);
Cycle guided_local_search(Run& run);
Cycle partial_optimization(Run& run);
Cycle tabu_search(Run& run);
Cycle automatic(Run& run);

/// Solves the instance by one of the above. Sets the result's iterations and back end, and its
/// stop if the tour is proven optimal.
Tour search_tour(const Instance& instance, const Options& options, Control& control,
                 Result& result);

}  // namespace sofm::methods
