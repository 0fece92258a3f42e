// The default method. What serves best depends on the time there is for each node: with little, a
// descent and kicks on parts; with more, populations of tours.

#include "cpu/solve/automatic.hpp"

#include <algorithm>
#include <utility>

#include "cpu/solve/first_descent.hpp"
#include "cpu/solve/populations.hpp"

namespace sofm::methods {

Cycle automatic(Run& run) {
  // Borders cost more than cache misses do, so parts are as large as leaves no thread idle, and
  // holds no more than a few megabytes for each.
  const int part_size = std::clamp(run.problem.size() / run.control.threads() + 1, 2500, 30'000);
  Budget budget(run);
  Start start = first_descent(run, budget.allowed_in_all(), part_size);
  if (start.is_optimal && run.problem.is_precise(run.problem.cost(start.cycle)))
    run.result.stop = Stop::optimal;
  if (start.is_optimal || run.control.should_stop()) return std::move(start.cycle);
  PartSweeps sweeps(run, start.candidates, part_size, true);
  breed_populations(run, start.candidates, sweeps, budget, start.cycle);

  // Sweeps are short, as fresh borders help, but long enough to be worth their set-up.
  for (bool wide = true; budget.left() > 0; wide = !wide) {
    const double microseconds = std::clamp(budget.left() / 4, 3.0, 20.0);
    sweeps.sweep(start.cycle, wide ? search::wide_depth : search::deep_depth,
                 microseconds / kick_microseconds);
    budget.spend(microseconds);
  }
  return std::move(start.cycle);
}

}  // namespace sofm::methods
