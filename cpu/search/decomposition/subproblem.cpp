#include "cpu/search/decomposition/subproblem.hpp"

#include <algorithm>
#include <iterator>
#include <limits>
#include <utility>

#include "cpu/search/eax/crossover.hpp"

namespace sofm::search {

Subproblem::Subproblem(const Problem& whole, const Partition& partition, int part, PartTour tour)
    : nodes(partition[part]),
      problem(whole.part(nodes)),
      cycle(std::move(tour.cycle)),
      detours(std::move(tour.detours)),
      on_border(nodes.size()),
      partition_(&partition),
      part_(part),
      whole_city_nodes_(whole.city_nodes()) {
  for (const auto& [a, b] : detours) {
    problem.fix(a, b);
    on_border[a] = on_border[b] = true;
  }
}

void Subproblem::take_candidates(const Candidates& all) {
  candidates = Candidates(problem.size(), all.width());
  for (Node local = 0; local < problem.size(); ++local) {
    candidates.set_penalty(local, all.penalty(nodes[local]));
    auto next = candidates[local].begin();
    for (const Node other : all[nodes[local]]) {
      if (other == no_node) break;
      if (const auto index = partition_->index_in(part_, other)) {
        *next++ = *index;
      } else if (other < whole_city_nodes_) {
        on_border[local] = true;
      }
    }
  }
}

Cost Subproblem::carry_over(PartTour now, Cost gain, Parent& solved, Random& random,
                            Control& control) {
  Edit edit;
  std::ranges::set_difference(detours, now.detours, std::back_inserter(edit.removed));
  std::ranges::set_difference(now.detours, detours, std::back_inserter(edit.added));
  for (const auto& [a, b] : edit.removed) problem.unfix(a, b);
  for (const auto& [a, b] : edit.added) problem.fix(a, b);
  detours = std::move(now.detours);
  cycle = std::move(now.cycle);

  SubtourPatcher patcher(problem, candidates);
  patcher.set_parent(solved);
  edit.gain = patcher.gain_of(edit);
  const Cost of_detours = edit.gain;
  if (!patcher.patch(edit, std::numeric_limits<Cost>::min() / 2)) {
    solved = Parent(problem, cycle);
    return 0;
  }
  solved.apply(problem, edit);
  const Cost loss = of_detours - edit.gain;
  if (4 * loss <= gain) return gain - loss;

  // Patches were dear, as between clusters, so only the changes that pay are taken.
  const Parent unsolved(problem, cycle);
  Crossover(problem, candidates).absorb(solved, unsolved, random, control);
  return unsolved.cost - solved.cost;
}

}  // namespace sofm::search
