#pragma once

#include "cpu/methods/run.hpp"
#include "cpu/search/candidates/candidates.hpp"
#include "cpu/search/lin_kernighan/engine.hpp"

namespace sofm::methods {

/// The work that the run still has time for, over all threads; infinite without a time limit.
double microseconds_per_node(const Run& run);

/// The time for a part that begins now, if the team's threads share `seconds` among `turns_left`.
double seconds_for_turn(double seconds, int turns_left, Team team);

/// How well to find candidates.
struct Effort {
  search::CandidateEffort candidates;
  /// The prices for each node of the neighbour graph, and of the ascent and the greedy rule.
  double graph_microseconds;
  double rest_microseconds;
  /// The shortest run, for each node, in which these and the descent that suits them pay.
  double with_descent;
};

/// The most that is worth it in a run of that many `microseconds` a node.
Effort affordable_effort(const Problem& problem, double microseconds);

struct PricedDepth {
  search::Depth depth;
  double microseconds;
};

/// The deepest first descent that gets round in that many `microseconds` a node, or the quickest.
PricedDepth affordable_depth(double microseconds);

/// Options::init, or if that is automatic, the map where the options ask for its work on the GPU
/// or its epochs, and `usual` otherwise.
Init choose_init(const Run& run, Init usual);

/// How a search comes by its first tour and its candidates.
struct StartPlan {
  enum class Source { given, random, map, curve, none };

  /// Of the tour that is made before the candidates, so that there is one should they be cut short.
  Source source = Source::none;
  /// Whether the greedy rule follows, with that tour as its guide.
  bool greedy = false;
};

/// The given tour if there is one, else what `init` names. Left to choose, it plans the greedy rule
/// guided by a quickly trained map.
StartPlan plan_start(const Run& run, Init init);

}  // namespace sofm::methods
