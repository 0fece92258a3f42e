#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "cpu/base/random.hpp"
#include "cpu/search/eax/parent.hpp"

namespace sofm::search {

/// How often each E-set has lost its gain to patches. The same small AB-cycles turn up in mating
/// after mating, and the search for their patches would take most of the time. E-sets that share a
/// slot share a count.
class Failures {
 public:
  explicit Failures(int nodes) : counts_(std::bit_ceil(std::size_t{8} * nodes)) {}

  [[nodiscard]] std::size_t slot(const Edit& e_set) const {
    std::uint64_t sum = 0;
    for (const auto& [a, b] : e_set.removed) sum += mix_bits(std::uint64_t{1} * a * b + a + b);
    return sum & (counts_.size() - 1);
  }

  /// Ever more rarely, but never not at all, since the tours around it change.
  [[nodiscard]] bool is_worth_trying(std::size_t slot, Random& random) const {
    return counts_[slot] == 0 || random.below(1 + 4 * counts_[slot]) == 0;
  }

  void add(std::size_t slot) { counts_[slot] += counts_[slot] < 255 ? 1 : 0; }

 private:
  std::vector<std::uint8_t> counts_;
};

}  // namespace sofm::search
