// The default method. What serves best depends on the time there is for each node: with little, a
// descent and kicks on parts; with more, populations of tours.

#include "cpu/solve/automatic.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cpu/bound/gap.hpp"
#include "cpu/solve/first_descent.hpp"
#include "cpu/solve/populations.hpp"

namespace sofm::methods {

namespace {

/// Of the time, what the first descent leaves for a bound that is asked for.
constexpr double bound_share = 0.45;

}  // namespace

Cycle automatic(Run& run, Proof& proof) {
  // Borders cost more than cache misses do, so parts are as large as leaves no thread idle, and
  // holds no more than a few megabytes for each.
  const int part_size = std::clamp(run.problem.size() / run.control.threads() + 1, 2500, 30'000);
  Budget budget(run);
  proof.set_search_microseconds(budget.allowed_in_all() * run.problem.size() /
                                run.control.threads());
  // On a large instance the first descent would take all the time.
  const double for_bound = wants_bound(run.options) && std::isfinite(run.control.seconds_left())
                               ? bound_share * std::max(run.control.seconds_left(), 0.0)
                               : 0;
  run.control.reserve(for_bound);
  Start start = first_descent(run, budget.allowed_in_all(), part_size);
  // Without candidates, the time was too short for anything.
  if (for_bound > 0 && start.candidates.width() > 0) run.control.release(for_bound);
  if (start.is_optimal) proof.accept(start.cycle);
  const auto settles = [&](Proof::Stage stage) {
    return proof.settles(start.cycle, start.candidates, stage);
  };
  if (start.is_optimal || settles(Proof::Stage::descended) || run.control.should_stop())
    return std::move(start.cycle);
  PartSweeps sweeps(run, start.candidates, part_size, true);
  if (breed_populations(run, start.candidates, sweeps, budget, settles, start.cycle))
    return std::move(start.cycle);

  // Sweeps are short, as fresh borders help, but long enough to be worth their set-up.
  for (bool wide = true; budget.left() > 0; wide = !wide) {
    const double microseconds = std::clamp(budget.left() / 4, 3.0, 20.0);
    sweeps.sweep(start.cycle, wide ? search::wide_depth : search::deep_depth,
                 microseconds / kick_microseconds);
    budget.spend(microseconds);
    if (run.options.gap && settles(Proof::Stage::bred)) return std::move(start.cycle);
  }
  settles(Proof::Stage::ended);
  return std::move(start.cycle);
}

}  // namespace sofm::methods
