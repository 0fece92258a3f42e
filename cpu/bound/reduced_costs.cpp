#include "cpu/bound/reduced_costs.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace sofm::bound {
namespace {

constexpr Cost unbounded = std::numeric_limits<Cost>::max() / 2;

/// A branch's minimum 1-tree by Kruskal's algorithm, and what each exchange of edges would cost.
class Exchanges {
 public:
  explicit Exchanges(const Branch& branch)
      : branch_(branch),
        weights_(branch.weights()),
        in_tree_(weights_.size()),
        rises_(weights_.size(), unbounded),
        joins_(branch.size()) {
    DisjointSets paths = branch.paths();
    for (std::size_t index = 0; index < weights_.size(); ++index) {
      const FreeEdge& edge = branch.edges[index];
      const bool is_special = edge.b == branch.special();
      (is_special ? special_ : ordinary_)
          .push_back(
              {weights_[index], static_cast<int>(index), paths.find(edge.a), paths.find(edge.b)});
    }
    std::ranges::sort(special_, {}, &Arc::weight);
    std::ranges::sort(ordinary_, {}, &Arc::weight);
  }

  /// The 1-tree's bound; `unbounded` if there is no 1-tree.
  Cost span() {
    CheckedSum sum = branch_.constant();
    int lacking = branch_.edges_lacking();
    const auto take = [&](const Arc& arc) {
      in_tree_[arc.index] = 1;
      sum.add(arc.weight);
      --lacking;
    };
    for (int rank = 0; rank < branch_.lack(branch_.special()); ++rank) take(special_[rank]);
    for (auto arc = ordinary_.begin(); arc != ordinary_.end() && lacking > 0; ++arc) {
      if (join(*arc)) take(*arc);
    }
    return lacking > 0 ? unbounded : sum.value();
  }

  /// Prices at least the exchanges that cost no more than `slack`.
  void price(Cost slack) {
    const auto taken = static_cast<std::size_t>(branch_.lack(branch_.special()));
    for (std::size_t rank = 0; rank < special_.size() && taken < special_.size(); ++rank) {
      const Arc& rival = special_[rank < taken ? taken : taken - 1];
      rises_[special_[rank].index] = std::abs(special_[rank].weight - rival.weight);
    }
    hang_tree();
    for (const Arc& arc : ordinary_) {
      if (in_tree_[arc.index] != 0) continue;
      rises_[arc.index] = arc.a == arc.b ? unbounded : arc.weight - heaviest_between(arc.a, arc.b);
      if (rises_[arc.index] <= slack) replace_along(arc);
    }
  }

  [[nodiscard]] bool is_in_tree(std::size_t index) const { return in_tree_[index] != 0; }
  /// By how much the bound rises if the edge must leave the tree, or enter it.
  [[nodiscard]] Cost rise(std::size_t index) const { return rises_[index]; }

 private:
  /// A free edge between two paths of fixed ones.
  struct Arc {
    Cost weight;
    int index;
    int a;
    int b;
  };
  /// Union-find without compression. The weights ascend toward a root.
  struct Join {
    Cost weight = unbounded;
    int parent = -1;
    int size = 1;
  };
  /// Of the tree when it is hung from one path.
  struct Place {
    int parent = -1;
    int edge = -1;
    int depth = 0;
    /// The nearest at or above this whose edge has no replacement yet.
    int open = -1;
  };

  bool join(const Arc& arc) {
    int a = arc.a;
    int b = arc.b;
    while (joins_[a].parent >= 0) a = joins_[a].parent;
    while (joins_[b].parent >= 0) b = joins_[b].parent;
    if (a == b) return false;
    if (joins_[a].size > joins_[b].size) std::swap(a, b);
    joins_[a].parent = b;
    joins_[a].weight = arc.weight;
    joins_[b].size += joins_[a].size;
    tree_.push_back(arc);
    return true;
  }

  [[nodiscard]] Cost heaviest_between(int a, int b) const {
    Cost heaviest = -unbounded;
    while (a != b) {
      if (joins_[a].size > joins_[b].size) std::swap(a, b);
      heaviest = std::max(heaviest, joins_[a].weight);
      a = joins_[a].parent;
    }
    return heaviest;
  }

  /// Plucks leaf after leaf. A path that has one edge left holds that edge in its exclusive or.
  void hang_tree() {
    std::vector<int> degrees(joins_.size());
    std::vector<int> incident(joins_.size());
    for (int rank = 0; rank < std::ssize(tree_); ++rank) {
      for (const int end : {tree_[rank].a, tree_[rank].b}) {
        ++degrees[end];
        incident[end] ^= rank;
      }
    }
    places_.resize(joins_.size());
    int depth = static_cast<int>(tree_.size());
    for (int first = 0; first < std::ssize(joins_); ++first) {
      places_[first].open = first;
      for (int leaf = first; degrees[leaf] == 1; leaf = places_[leaf].parent) {
        const Arc& arc = tree_[incident[leaf]];
        const int parent = arc.a ^ arc.b ^ leaf;
        places_[leaf] = {parent, arc.index, depth--, leaf};
        incident[parent] ^= incident[leaf];
        --degrees[leaf];
        --degrees[parent];
      }
    }
  }

  int open_above(int path) {
    while (places_[path].open != path) path = places_[path].open = places_[places_[path].open].open;
    return path;
  }

  /// Arcs come lightest first, so the first to span a tree edge is its replacement.
  void replace_along(const Arc& arc) {
    for (int a = open_above(arc.a), b = open_above(arc.b); a != b; a = open_above(a)) {
      if (places_[a].depth < places_[b].depth) std::swap(a, b);
      Place& place = places_[a];
      rises_[place.edge] = arc.weight - weights_[place.edge];
      place.open = place.parent;
    }
  }

  const Branch& branch_;
  std::vector<Cost> weights_;
  std::vector<char> in_tree_;
  std::vector<Cost> rises_;
  std::vector<Join> joins_;
  std::vector<Arc> special_;
  std::vector<Arc> ordinary_;
  std::vector<Arc> tree_;
  std::vector<Place> places_;
};

}  // namespace

bool prune_by_reduced_costs(Branch& branch, Cost limit) {
  if (!branch.propagate()) return false;
  Exchanges exchanges(branch);
  const Cost bound = exchanges.span();
  branch.bound = std::max(branch.bound, bound);
  if (branch.bound > limit) return false;
  if (bound == no_bound) return true;

  const Cost slack = limit - bound;
  exchanges.price(slack);
  std::size_t kept = 0;
  for (std::size_t index = 0; index < branch.edges.size(); ++index) {
    FreeEdge edge = branch.edges[index];
    const Cost rise = exchanges.rise(index);
    if (rise <= slack) {
      edge.reduced_cost = exchanges.is_in_tree(index) ? 0 : static_cast<float>(rise);
      branch.edges[kept++] = edge;
    } else if (exchanges.is_in_tree(index) && !branch.fix(edge)) {
      return false;
    }
  }
  branch.edges.resize(kept);
  return branch.propagate();
}

}  // namespace sofm::bound
