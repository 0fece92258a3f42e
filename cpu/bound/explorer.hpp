#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "cpu/base/random.hpp"
#include "cpu/bound/branch.hpp"
#include "cpu/bound/relaxation.hpp"

namespace sofm::bound {

/// One thread's search of a branch, depth first.
class Explorer {
 public:
  /// The costs must outlive this.
  Explorer(const SafeCosts& costs, Branch branch, Cost limit, Random random);

  /// Gives the deepest open branch one round of ascent, then closes it, splits it, or keeps it for
  /// another.
  void step();

  [[nodiscard]] std::vector<Branch>& open() { return open_; }
  /// The best that it found within the limit; empty if none.
  [[nodiscard]] const Cycle& cycle() const { return cycle_; }
  /// The work so far.
  [[nodiscard]] double microseconds() const { return microseconds_; }

 private:
  enum class Outcome : std::uint8_t { closed, rising, stuck };

  Outcome tighten(Branch& branch);
  /// Prunes the branch, and returns the bound of its multipliers; nothing if that closes it. If
  /// they are poor, it goes back to those given.
  std::optional<Cost> prove(Branch& branch, const std::vector<Cost>& penalties,
                            const std::vector<Cut>& cuts);
  void split(const Branch& branch);
  /// Takes its work and its tour.
  void conclude(const Relaxation& relaxation, const Branch& branch);
  /// Returns false, having kept any better tour, if nothing is left to decide.
  bool is_undecided(const Branch& branch);

  const SafeCosts& costs_;
  Cost limit_;
  Random random_;
  std::vector<Branch> open_;
  Cycle cycle_;
  double microseconds_ = 0;
};

}  // namespace sofm::bound
