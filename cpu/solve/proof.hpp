#pragma once

#include <cstdint>
#include <optional>

#include <sofm/solve.hpp>

#include "cpu/bound/branch_and_bound.hpp"
#include "cpu/bound/held_karp.hpp"
#include "cpu/search/model/reduction.hpp"

namespace sofm::methods {

/// What the default method knows of the optimum. The search calls on it between its stages, and it
/// decides how much of the run a proof is worth.
class Proof {
 public:
  /// The references must outlive this.
  Proof(const Instance& instance, const search::Reduction& reduction, const Options& options,
        Control& control);

  /// How far the search has come.
  enum class Stage : std::uint8_t {
    descended,
    bred,
    /// Hundreds of tours have been bred since the last that was shorter.
    stalled,
    /// It has no work left.
    ended
  };

  /// Works on the proof if that is due. Returns whether the search may end: `cycle`, or a better
  /// tour of the proof's, is then optimal or within Options::gap, or there is no valid tour.
  bool settles(const search::Cycle& cycle, const search::Candidates& candidates, Stage stage);

  /// The optimum of a problem that bound::is_tiny().
  search::Cycle solve_exactly();
  /// For a cycle that is known to be the cheapest of the search's problem.
  void accept(const search::Cycle& cycle);

  /// The work of each thread in the whole search, if that is counted and not timed.
  void set_search_microseconds(double microseconds) { search_microseconds_ = microseconds; }

  /// Takes the proof's own tour if that is shorter, and sets the result's lower bound and stop.
  void conclude(Tour& tour, Result& result) const;

 private:
  [[nodiscard]] const search::Reduction& reduction() const { return apart_ ? *apart_ : searched_; }
  [[nodiscard]] bool needs_apart() const {
    return searched_.has_merged_cities() && instance_.is_integral();
  }
  [[nodiscard]] int nodes() const {
    return needs_apart() ? instance_.size() : searched_.problem().size();
  }
  /// Returns false if Control stopped it.
  bool prepare();
  [[nodiscard]] bool is_worth_beginning(Stage stage) const;
  /// What is left of the proof's part of the run.
  [[nodiscard]] bound::Allowance allowance(Stage stage) const;
  [[nodiscard]] double microseconds_in(bound::Allowance allowance) const;
  /// Whether branching may end within that much more work.
  [[nodiscard]] bool is_promising(double microseconds) const;
  void find_bound(const search::Candidates& candidates, Stage stage);
  void branch(Stage stage);
  /// The bound that ends the run.
  [[nodiscard]] search::Cost enough() const;
  void offer(const search::Cycle& cycle);
  void raise_bound(search::Cost bound);

  const Instance& instance_;
  const search::Reduction& searched_;
  const Options& options_;
  Control& control_;
  /// If the search has merged cities that may be better apart.
  std::optional<search::Reduction> apart_;
  std::optional<bound::SafeCosts> costs_;
  std::optional<bound::HeldKarp> held_karp_;
  std::optional<bound::BranchAndBound> tree_;
  /// The best tour by the safe costs, which may not be the search's; none costs less than the
  /// bound.
  search::Cycle cycle_;
  search::Cost cost_ = -bound::no_bound;
  search::Cost bound_ = bound::no_bound;
  double search_microseconds_ = 0;
  /// So far, of the search and of the proof.
  double search_seconds_ = 0;
  double seconds_ = 0;
};

}  // namespace sofm::methods
