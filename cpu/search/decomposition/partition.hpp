#pragma once

#include <optional>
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
  /// A binary search.
  [[nodiscard]] int part_of(Node node) const;
  /// The node's index in that part, if it is there.
  [[nodiscard]] std::optional<int> index_in(int part, Node node) const {
    const int place = place_of_[node];
    if (place < begins_[part] || place >= begins_[part + 1]) return std::nullopt;
    return place - begins_[part];
  }

 private:
  void list_nodes(std::vector<int> part_of, const Problem& problem, const Cycle& cycle,
                  Random& random);

  /// Of each part in turn.
  std::vector<Node> nodes_;
  /// The inverse of `nodes_`.
  std::vector<int> place_of_;
  std::vector<int> begins_;
};

/// How many parts of about `part_size` keep that many threads busy to the end; about 2,048 at most.
int count_parts(int nodes, int part_size, int threads);

}  // namespace sofm::search
