#pragma once

#include "cpu/methods/part_sweeps.hpp"
#include "cpu/solve/budget.hpp"

namespace sofm::methods {

/// Improves `cycle` by one population after another, each followed by a few kicks, for as long as
/// plan_population() finds one that pays.
void breed_populations(Run& run, const search::Candidates& candidates, PartSweeps& sweeps,
                       Budget& budget, Cycle& cycle);

}  // namespace sofm::methods
