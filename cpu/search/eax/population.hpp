#pragma once

// Y. Nagata and S. Kobayashi, "A powerful genetic algorithm using edge assembly crossover for the
// traveling salesman problem", 2013.

#include <utility>
#include <vector>

#include "cpu/base/control.hpp"
#include "cpu/base/random.hpp"
#include "cpu/search/eax/crossover.hpp"

namespace sofm::search {

/// The genetic algorithm around EAX, with entropy-preserving selection: each parent A takes the
/// offspring that gain most for the diversity they cost, measured as the entropy of the
/// population's edges. The outcome does not depend on the number of threads.
class Population {
 public:
  /// Needs at least two tours. The problem and candidates must outlive this.
  Population(const Problem& problem, const Candidates& candidates, std::vector<Parent> members,
             Team team);

  /// Pairs the tours at random for one generation. Returns how many of them improved.
  int breed(Brood brood, Random& random, Control& control);

  [[nodiscard]] Cost best_cost() const;
  [[nodiscard]] int size() const { return static_cast<int>(members_.size()); }
  [[nodiscard]] std::vector<Parent> members() && { return std::move(members_); }

 private:
  struct Frequency {
    Node other;
    int tours;
  };

  [[nodiscard]] double entropy_lost(const Edit& edit) const;
  [[nodiscard]] int tours_with(Edge edge) const;
  void count(Edge edge, int change);

  const Problem& problem_;
  Team team_;
  std::vector<Parent> members_;
  /// One for each thread.
  std::vector<Crossover> crossovers_;
  Failures failures_;
  /// The edge frequency table: for each node, the higher ones that some tour links it to.
  std::vector<std::vector<Frequency>> frequencies_;
  /// An edge's term of the entropy, by the number of tours that have it.
  std::vector<double> entropy_terms_;
};

}  // namespace sofm::search
