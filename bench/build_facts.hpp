#pragma once

// Defined in a file that write_build_facts.cmake makes at each build.

namespace sofm::bench {

/// As `git describe` names the checkout, or "unknown".
const char* built_commit();

/// The text of instances/optima.csv.
const char* bundled_optima();

}  // namespace sofm::bench
