#pragma once

// The step that defines each method's paper form. Each is written in its method's file.

#include <algorithm>
#include <deque>
#include <map>
#include <vector>

#include "cpu/methods/paper_search.hpp"

namespace sofm::methods {

/// Iterated local search: parts 1 2 3 4, of which the first three end at `cuts`, become 1 4 3 2.
Cycle rejoin_1432(const Cycle& tour, std::array<int, 3> cuts);

/// Variable neighbourhood search: the neighbourhood Z after a round.
int next_neighbourhood(int neighbourhood, bool improved, int largest);

/// GRASP: the indices of the distances within dmin + alpha (dmax - dmin).
std::vector<int> restricted_candidates(const std::vector<Cost>& distances, double alpha);

/// Guided local search: how often each edge has been penalized.
class Penalties {
 public:
  [[nodiscard]] int of(Edge edge) const;
  /// Returns the new count.
  int raise(Edge edge) { return ++counts_[std::minmax(edge.first, edge.second)]; }
  /// d / (1 + penalty).
  [[nodiscard]] double utility(const Problem& problem, Edge edge) const;
  /// Raises the tour's free edge of the largest utility, if it has one.
  void raise_most_useful(const Problem& problem, const Cycle& tour);

 private:
  std::map<Edge, int> counts_;
};

/// Tabu search: the edges that the last few moves took out, which no move may put back.
class TabuList {
 public:
  explicit TabuList(int tenure) : tenure_(tenure) {}

  void add(std::array<Edge, 2> removed);
  [[nodiscard]] bool forbids(std::array<Edge, 2> added) const;

 private:
  int tenure_;
  std::deque<std::array<Edge, 2>> moves_;
};

/// Tabu search: makes the best of the moves that are not tabu if it shortens the tour, and says
/// whether it did.
bool tabu_step(PaperSearch& search, const std::vector<TwoOpt>& moves, TabuList& tabu);

/// POPMUSIC: which nodes may still be the centre of a part.
class Freezer {
 public:
  Freezer(int nodes, const PopmusicParameters& variant) : variant_(variant), frozen_(nodes) {}

  /// After the search of `part`, whose first node is its centre.
  void record(const std::vector<Node>& part, bool improved);
  [[nodiscard]] std::vector<Node> thawed() const;

 private:
  PopmusicParameters variant_;
  std::vector<bool> frozen_;
};

}  // namespace sofm::methods
