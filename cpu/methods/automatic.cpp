// The default method. What serves best depends on the time there is for each node: with little, a
// descent and kicks on parts; with more, a population of tours.

#include <algorithm>
#include <cmath>

#include "cpu/methods/evolution.hpp"
#include "cpu/methods/methods.hpp"
#include "cpu/methods/part_sweeps.hpp"
#include "cpu/methods/start.hpp"

namespace sofm::methods {
namespace {

// Work is planned in microseconds a node on a nominal core. These are the prices of its units.
constexpr double kick_microseconds = 40;
/// Making a tour and breeding it.
constexpr double tour_microseconds = 9;

constexpr int fewest_tours = 5;
constexpr int first_tours = 16;
constexpr int most_tours = 400;
/// Bounds a population's memory at 2 GB.
constexpr double most_population_nodes = 1.2e8;

/// The work that is left: what the time limit allows, and what the iterations do.
class Budget {
 public:
  explicit Budget(Run& run) : run_(run) {
    constexpr double iteration_microseconds = 10;
    if (run.options.iterations) {
      allowance_ = static_cast<double>(*run.options.iterations) * iteration_microseconds;
    } else if (!run.options.time_limit) {
      allowance_ = std::clamp(2e6 / run.problem.size(), 1.0, 400.0);
    }
  }

  [[nodiscard]] double left() const {
    return run_.control.should_stop() ? 0 : std::min(allowance_, microseconds_per_node(run_));
  }
  /// For the start and the first descent, which come on top of the iterations.
  [[nodiscard]] double in_all() const {
    return std::min(allowance_ + 20, microseconds_per_node(run_));
  }

  void spend(double microseconds) {
    allowance_ -= microseconds;
    ++run_.result.iterations;
  }

 private:
  Run& run_;
  double allowance_ = std::numeric_limits<double>::infinity();
};

/// Borders cost more than cache misses do, so parts are large unless that leaves threads idle.
int part_size(const Run& run) {
  return std::clamp(run.problem.size() / run.control.threads() + 1, 2500, 100'000);
}

int affordable_tours(const Run& run, double microseconds) {
  return static_cast<int>(std::min({microseconds / tour_microseconds, double{most_tours},
                                    most_population_nodes / run.problem.size()}));
}

void evolve_while_it_pays(Run& run, const search::Candidates& candidates, Budget& budget,
                          Cycle& cycle) {
  search::Parent best(run.problem, std::move(cycle));
  // A small population first, if it costs little, so that a run cut short has a good tour.
  int limit = affordable_tours(run, budget.left()) >= 20 * first_tours ? first_tours : most_tours;
  for (int tours = 0; (tours = affordable_tours(run, budget.left())) >= fewest_tours;
       limit = most_tours) {
    // The clock, where there is one, knows better than the nominal price.
    const bool by_clock = run.options.time_limit && !run.options.iterations;
    tours = std::min(limit, by_clock ? affordable_tours(run, 3 * budget.left()) : tours);
    evolve(run, candidates, tours, best);
    budget.spend(tours * tour_microseconds);
    // Kicks find the edges that no tour of the population had.
    const double kicking = std::min(budget.left(), tours * tour_microseconds * 0.1);
    const double kicks = kicking / kick_microseconds * run.problem.size() / run.control.threads();
    if (kicks >= 1) kick_copies(run, candidates, static_cast<int>(kicks), best);
    budget.spend(kicking);
  }
  cycle = std::move(best.cycle);
}

}  // namespace

Cycle automatic(Run& run) {
  Budget budget(run);
  Start start = tuned_start(run, budget.in_all());
  if (run.control.should_stop()) return std::move(start.cycle);

  PartSweeps sweeps(run, start.candidates, part_size(run));
  if (budget.in_all() < 4) sweeps.descend(start.cycle, search::quick_depth);
  sweeps.descend(start.cycle, search::deep_depth);
  if (affordable_tours(run, budget.left()) >= fewest_tours) {
    evolve_while_it_pays(run, start.candidates, budget, start.cycle);
  }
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
