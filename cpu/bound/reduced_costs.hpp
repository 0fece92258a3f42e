#pragma once

// T. Volgenant and R. Jonker, "The symmetric traveling salesman problem and edge exchanges in
// minimal 1-trees", 1983.

#include "cpu/bound/branch.hpp"

namespace sofm::bound {

/// Raises the branch's bound to that of its minimum 1-tree, in exact integers. Then drops each edge
/// that would lift the bound above `limit`, fixes each whose loss would, and propagates. Returns
/// false if no tour of the branch costs `limit` or less.
[[nodiscard]] bool prune_by_reduced_costs(Branch& branch, Cost limit);

}  // namespace sofm::bound
