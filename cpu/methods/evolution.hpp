#pragma once

#include "cpu/methods/run.hpp"
#include "cpu/search/candidates.hpp"
#include "cpu/search/parent.hpp"

namespace sofm::methods {

/// Makes up to `most_tours` independent local optima, breeds them until they agree, and gives
/// `best` all that it can gain from them. Under a time limit it makes only as many as leave time
/// for that. Returns how many it made.
int evolve(Run& run, const search::Candidates& candidates, int most_tours, search::Parent& best);

/// Each thread kicks its own copy of `best` that many times, and `best` absorbs the results.
void kick_copies(Run& run, const search::Candidates& candidates, int kicks, search::Parent& best);

}  // namespace sofm::methods
