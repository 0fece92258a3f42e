#pragma once

#include <sofm/solve.hpp>

#include "cpu/methods/run.hpp"
#include "cpu/solve/proof.hpp"

namespace sofm {

/// Runs the search that the options name, under the contract of methods.hpp.
search::Cycle run_method(methods::Run& run, methods::Proof& proof);

/// Solves the instance by any method but the maps, or finishes the initial tour for Method::sofm.
/// Sets the result's iterations and back end, and its lower bound and stop as far as it proves any.
Tour search_tour(const Instance& instance, const Options& options, Control& control,
                 Result& result);

}  // namespace sofm
