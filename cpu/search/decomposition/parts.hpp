#pragma once

// E. D. Taillard and S. Voss, "POPMUSIC: partial optimization metaheuristic under special
// intensification conditions", 2002.

#include <functional>
#include <string_view>

#include "cpu/base/control.hpp"
#include "cpu/base/random.hpp"
#include "cpu/search/decomposition/subproblem.hpp"

namespace sofm::search {

/// Returns a cycle of the part that is no longer than the part's own. Called from several threads.
/// `turns_left` counts this part and those that begin after it.
using PartSolver = std::function<Cycle(Subproblem&, int turns_left, Random&)>;

/// One round of POPMUSIC: improves the parts side by side. The outcome depends on the size of the
/// team, not on its timing. Reports the falling length to Control as `phase`. `cycle` is empty
/// meanwhile.
void improve_parts(const Problem& problem, const Partition& partition, const PartSolver& solver,
                   std::string_view phase, Team team, Random& random, Control& control,
                   Cycle& cycle);

}  // namespace sofm::search
