#pragma once

#include <span>
#include <vector>

#include "cpu/base/parallel.hpp"
#include "cpu/base/random.hpp"
#include "cpu/search/candidates/candidates.hpp"

namespace sofm::search {

/// A division of the nodes into parts of nearby ones, about equal in size.
class Partition {
 public:
  /// With random borders, so that what lies on one now lies inside a part the next time. The depot
  /// goes with one of its neighbours on `cycle`.
  Partition(const Problem& problem, const Candidates& candidates, const Cycle& cycle, int parts,
            Random& random, Team team);

  /// Runs of `part_size` consecutive nodes instead.
  Partition(const Problem& problem, const Cycle& cycle, int part_size, Random& random);

  [[nodiscard]] int size() const { return static_cast<int>(begins_.size()) - 1; }
  /// Ascending.
  std::span<const Node> operator[](int part) const {
    return std::span(nodes_).subspan(begins_[part], begins_[part + 1] - begins_[part]);
  }
  [[nodiscard]] int part_of(Node node) const { return part_of_[node]; }
  /// The node's index in its part.
  [[nodiscard]] int index_of(Node node) const { return index_of_[node]; }

 private:
  void list_nodes(const Problem& problem, const Cycle& cycle, Random& random);

  std::vector<int> part_of_;
  std::vector<int> index_of_;
  std::vector<Node> nodes_;
  std::vector<int> begins_;
};

/// How many parts of about `part_size` keep that many threads busy to the end; about 2,048 at most.
int count_parts(int nodes, int part_size, int threads);

}  // namespace sofm::search
