#pragma once

#include "cpu/methods/run.hpp"
#include "cpu/solve/proof.hpp"

namespace sofm::methods {

/// The default method, under the contract of methods.hpp. It ends early if the proof says so.
Cycle automatic(Run& run, Proof& proof);

}  // namespace sofm::methods
