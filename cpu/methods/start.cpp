#include "cpu/methods/start.hpp"

#include <algorithm>

#include "cpu/map/map_tour.hpp"
#include "cpu/search/assignment.hpp"
#include "cpu/search/construct.hpp"
#include "cpu/search/cycle_cover.hpp"

namespace sofm::methods {
namespace {

/// With less, candidates and a greedy tour would be late, while the map can hurry.
constexpr double least_microseconds_for_greedy = 3;

constexpr int most_assignment_nodes = 6000;

search::CandidateEffort affordable_effort(const Problem& problem, double microseconds) {
  search::CandidateEffort effort;
  if (microseconds < 6) {
    effort = {.width = 5, .nearest = 5, .per_orthant = 0, .ascent_steps = 0};
  } else if (microseconds < 18) {
    effort = {.width = 6,
              .nearest = 6,
              .per_orthant = 1,
              .ascent_steps = static_cast<int>(std::min(2 * microseconds - 8, 50.0))};
  } else {
    effort.ascent_steps = static_cast<int>(std::clamp(microseconds / 10, 50.0, 150.0));
  }
  if (const int dimensions = problem.points().dimensions; dimensions > 3) {
    const double microseconds_per_leaf = 0.05 + 0.01 * dimensions;
    effort.per_orthant = 0;
    effort.most_leaves = static_cast<int>(
        std::clamp<double>(0.3 * microseconds / microseconds_per_leaf, 4, effort.most_leaves));
  }
  return effort;
}

/// Finds the candidates, and a greedy tour unless `cycle` is one already. The greedy tour of an
/// asymmetric problem is its assignment, patched.
Start complete_start(Run& run, Cycle cycle, double microseconds) {
  const Problem& problem = run.problem;
  std::optional<search::Assignment> assignment;
  if (problem.is_split() && problem.size() <= most_assignment_nodes) {
    assignment = search::solve_assignment(problem, run.control);
  }
  search::Candidates candidates =
      search::find_candidates(problem, affordable_effort(problem, microseconds), run.control,
                              assignment ? &*assignment : nullptr);
  if (cycle.empty()) {
    run.control.report("greedy");
    cycle = assignment ? search::merge_cover(problem, candidates, std::move(assignment->links))
                       : search::greedy_cycle(problem, candidates, 0, run.random,
                                              run.control.threads(), run.control);
  }
  return {std::move(candidates), std::move(cycle)};
}

}  // namespace

double microseconds_per_node(const Run& run) {
  return run.control.seconds_left() * run.control.threads() / run.problem.size() * 1e6;
}

Init choose_init(const Run& run, Init usual) {
  if (run.options.init != Init::automatic) return run.options.init;
  const bool wants_map = run.options.backend == Backend::cuda || run.options.on_epoch;
  return wants_map && run.problem.points().count > 0 ? Init::sofm : usual;
}

Cycle start_cycle(Run& run, Init init) {
  const Problem& problem = run.problem;
  if (!run.given.empty()) return std::move(run.given);
  if (init == Init::random) return search::random_cycle(problem, run.random);
  if (init == Init::sofm) {
    Cycle cycle = map::map_tour(problem.points(), run.options, run.control, run.result);
    run.result.iterations = 0;
    return search::with_fixed_edges(problem, std::move(cycle));
  }
  return complete_start(run, {}, microseconds_per_node(run)).cycle;
}

Start tuned_start(Run& run, double microseconds) {
  const bool hurried =
      microseconds < least_microseconds_for_greedy && run.problem.points().count > 0;
  const Init init = choose_init(run, hurried ? Init::sofm : Init::greedy);
  // Any other start comes first, so that there is a tour should the candidates be cut short.
  Cycle cycle = init != Init::greedy || !run.given.empty() ? start_cycle(run, init) : Cycle{};
  return complete_start(run, std::move(cycle), microseconds);
}

}  // namespace sofm::methods
