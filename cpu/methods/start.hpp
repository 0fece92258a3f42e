#pragma once

#include "cpu/methods/start_plan.hpp"

namespace sofm::methods {

struct Start {
  /// Once Control has said stop, some lists may be empty, or there may be none.
  search::Candidates candidates;
  Cycle cycle;
  /// Whether it costs no more than the cheapest assignment, as no tour can.
  bool is_optimal = false;
};

/// The tour that the plan has before the candidates; empty if none.
Cycle first_cycle(Run& run, const StartPlan& plan);

/// The greedy tour if it is the better start for a search, else `fair`, which guides it.
Cycle greedy_or(const Problem& problem, const search::Candidates& candidates, Cycle fair, Team team,
                Random& random, Control& control);

/// A tuned method's start, as plan_start() has it for the options, in a run of that many
/// `microseconds` a node.
Start tuned_start(Run& run, double microseconds);
/// The same for a method that does not pace its descent, and so needs more of the time for that.
Start tuned_start(Run& run);

/// A tour alone, for a method that needs no candidates.
Cycle start_cycle(Run& run, Init init);

}  // namespace sofm::methods
