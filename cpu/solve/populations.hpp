#pragma once

#include <functional>

#include "cpu/methods/part_sweeps.hpp"
#include "cpu/solve/budget.hpp"
#include "cpu/solve/proof.hpp"

namespace sofm::methods {

/// Improves `cycle` by one population after another, each followed by a few kicks, for as long as
/// plan_population() finds one that pays. After each it asks whether the cycle `settles` the run,
/// and returns whether it did.
bool breed_populations(Run& run, const search::Candidates& candidates, PartSweeps& sweeps,
                       Budget& budget, const std::function<bool(Proof::Stage)>& settles,
                       Cycle& cycle);

}  // namespace sofm::methods
