#pragma once

// M. Held and R. M. Karp, "The traveling-salesman problem and minimum spanning trees: Part II",
// 1971.
// A. Belloni and A. Lucena, "A relax and cut algorithm for the traveling salesman problem", 2000.

#include <cstdint>
#include <vector>

#include "cpu/base/control.hpp"
#include "cpu/bound/allowance.hpp"
#include "cpu/bound/branch.hpp"

namespace sofm::bound {

/// Branch and bound on 1-trees, whose bounds are raised by comb inequalities. It can be resumed,
/// and told of better tours meanwhile. The same calls, work and threads give the same result.
class BranchAndBound {
 public:
  /// It begins with a list of all pairs.
  static constexpr int most_nodes = 1500;
  /// The work of that.
  static double microseconds_to_begin(int nodes) { return 0.04 * nodes * nodes; }

  /// `cycle` keeps the fixed edges. `penalties` are any, such as those of held_karp_bound(). The
  /// costs and the control must outlive this.
  BranchAndBound(const SafeCosts& costs, Cycle cycle, std::vector<Cost> penalties,
                 std::uint64_t seed, Control& control);

  /// Takes the tour if it is better.
  void offer(const Cycle& cycle);
  /// Until it is done, the allowance is spent, or the bound is `enough`.
  void advance(Allowance allowance, Cost enough);

  /// Whether it is shown that no tour is better than cycle().
  [[nodiscard]] bool is_done() const { return open_.empty(); }
  [[nodiscard]] const Cycle& cycle() const { return cycle_; }
  /// No tour costs less.
  [[nodiscard]] Cost bound() const;
  /// The work so far of each thread.
  [[nodiscard]] double microseconds() const { return microseconds_; }
  /// A guess at that work once it is done, from how the bound has been rising.
  [[nodiscard]] double microseconds_in_all() const;

 private:
  void explore_some(double microseconds);
  void set_limit();

  const SafeCosts& costs_;
  Control& control_;
  Cycle cycle_;
  Cost cost_;
  /// Every tour that is still in question costs a multiple of this.
  Cost granularity_ = 1;
  /// The most that a better tour may cost.
  Cost limit_ = 0;
  /// The lowest bound last.
  std::vector<Branch> open_;
  std::uint64_t seed_;
  std::uint64_t tasks_ = 0;
  double microseconds_ = 0;
  /// The bound as it stood each time that the work had doubled.
  std::vector<std::pair<double, Cost>> history_;
};

}  // namespace sofm::bound
