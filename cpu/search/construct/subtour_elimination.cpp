#include "cpu/search/construct/subtour_elimination.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace sofm::search {
namespace {

struct Subtours {
  int count = 0;
  /// The rows that may change their column, of the subtour that has fewest.
  std::vector<int> fewest_rows;
};

Subtours subtours_of(const Matching& matching) {
  Subtours subtours;
  std::vector<char> seen(matching.size());
  std::vector<int> rows;
  for (int first = 0; first < matching.size(); ++first) {
    if (seen[first] != 0) continue;
    rows.clear();
    for (int row = first; seen[row] == 0; row = matching.column_of[row]) {
      seen[row] = 1;
      if (matching.settled[matching.column_of[row]] == 0) rows.push_back(row);
    }
    if (++subtours.count == 1 || rows.size() < subtours.fewest_rows.size())
      subtours.fewest_rows = rows;
  }
  return subtours;
}

class SubtourElimination {
 public:
  SubtourElimination(const Problem& problem, const Matching& assignment, Cost known,
                     std::int64_t patience, Control& control)
      : control_(control), matcher_(problem, control), best_cost_(known), patience_(patience) {
    const Cost cost = assignment.cost(problem);
    for (int row = 0; row < assignment.size() && cost < known && !control.should_stop(); ++row) {
      matcher_.list_arcs(row, assignment);
      // Among ties the list may lack it.
      matcher_.arc(row, assignment.column_of[row]);
    }
    most_work_ = matcher_.work() + patience_;
    if (cost < known && !is_spent()) explore(assignment, cost, 0);
  }

  [[nodiscard]] Cycle best() && { return std::move(best_); }

 private:
  struct Branch {
    Cost bound;
    int subtours;
    /// Of the row that must leave its column; those before it keep theirs.
    int rank;

    auto operator<=>(const Branch&) const = default;
  };

  [[nodiscard]] bool is_spent() { return matcher_.work() >= most_work_ || control_.should_stop(); }

  /// Calls `visit(child, bound)` if the branch may hold a better tour.
  template <class Visit>
  void enter(const Matching& parent, Cost bound, std::span<const int> rows, int rank,
             const Visit& visit) {
    Matching child = parent;
    most_work_ -= parent.size();
    for (const int kept : rows.first(rank)) child.settled[child.column_of[kept]] = 1;
    const int row = rows[rank];
    const int column = std::exchange(child.column_of[row], Matching::none);
    child.row_of[column] = Matching::none;
    matcher_.arc(row, column).barred = true;
    if (const auto rise = matcher_.augment_within(best_cost_ - bound, row, child))
      visit(child, bound + *rise);
    matcher_.arc(row, column).barred = false;
  }

  void explore(const Matching& matching, Cost bound, int depth) {
    // Each level holds a matching, and where this search does well it stays shallow.
    constexpr int deepest = 200;
    const Subtours subtours = subtours_of(matching);
    if (subtours.count == 1) {
      keep(matching, bound);
      return;
    }
    const std::vector<int>& rows = subtours.fewest_rows;
    std::vector<Branch> branches;
    for (int rank = 0; rank < std::ssize(rows) && depth < deepest && !is_spent(); ++rank) {
      enter(matching, bound, rows, rank, [&](const Matching& child, Cost child_bound) {
        branches.push_back({child_bound, subtours_of(child).count, rank});
        if (branches.back().subtours == 1) keep(child, child_bound);
      });
    }
    std::ranges::sort(branches);
    for (const Branch& branch : branches) {
      if (branch.bound >= best_cost_ || is_spent()) break;
      enter(matching, bound, rows, branch.rank, [&](const Matching& child, Cost child_bound) {
        explore(child, child_bound, depth + 1);
      });
    }
  }

  void keep(const Matching& tour, Cost cost) {
    best_cost_ = cost;
    most_work_ = matcher_.work() + patience_;
    best_.clear();
    for (int city = 0; best_.empty() || city != 0; city = tour.column_of[city])
      best_.insert(best_.end(), {2 * city, 2 * city + 1});
  }

  Control& control_;
  Matcher matcher_;
  Cycle best_;
  Cost best_cost_;
  std::int64_t patience_;
  std::int64_t most_work_ = 0;
};

}  // namespace

Cycle eliminate_subtours(const Problem& problem, const Matching& assignment, Cost known,
                         std::int64_t patience, Control& control) {
  return SubtourElimination(problem, assignment, known, patience, control).best();
}

}  // namespace sofm::search
