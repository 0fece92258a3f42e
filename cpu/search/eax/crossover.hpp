#pragma once

// Y. Nagata and S. Kobayashi, "A powerful genetic algorithm using edge assembly crossover for the
// traveling salesman problem", 2013.

#include <functional>
#include <utility>
#include <vector>

#include "cpu/base/control.hpp"
#include "cpu/search/eax/block_strategy.hpp"
#include "cpu/search/eax/failures.hpp"
#include "cpu/search/eax/subtour_patcher.hpp"

namespace sofm::search {

/// What one mating does.
struct Brood {
  /// How an E-set is chosen: one AB-cycle at random, or by BlockStrategy.
  enum class Strategy { single, block };

  Strategy strategy = Strategy::single;
  /// The most offspring to make, and the most of them to accept.
  int offspring = 0;
  int accepted = 0;
  /// If not null, E-sets that have often failed are mostly passed over.
  const Failures* failures = nullptr;
};

/// Edge assembly crossover (EAX): an offspring is parent A with an E-set applied, and its subtours
/// patched. Where there are none, this is partition crossover. An object is one thread's scratch
/// space.
class Crossover {
 public:
  using Merit = std::function<double(const Edit&)>;

  /// Both must outlive this.
  Crossover(const Problem& problem, const Candidates& candidates);

  /// Returns as one edit of `parent_a` the improving offspring of most merit that go together. It
  /// is empty if none improves.
  Edit mate(const Parent& parent_a, const Parent& parent_b, const Brood& brood, const Merit& merit,
            Random& random, Control& control);

  /// The slots of the E-sets that have failed since the last call.
  std::vector<std::size_t> take_failures() { return std::exchange(failed_, {}); }

  /// Gives `tour` all that it can gain from `donor`; it ends no longer than either.
  void absorb(Parent& tour, const Parent& donor, Random& random, Control& control);

 private:
  struct Offspring {
    double merit;
    Edit edit;
  };

  bool complete(Edit& e_set, const Failures* failures, Random& random);
  Edit combine(std::vector<Offspring>& offspring, int accepted);
  void add_compatible(std::span<const Edit> edits, Edit& combined);

  const Problem& problem_;
  AbCycles ab_cycles_;
  BlockStrategy blocks_;
  SubtourPatcher patcher_;
  std::vector<bool> touched_;
  std::vector<std::size_t> failed_;
};

}  // namespace sofm::search
