#pragma once

#include <string>

#include <sofm/evaluate.hpp>
#include <sofm/instance.hpp>

namespace sofm {

/// Throws InputError unless the route's ends are cities of the instance, and different ones.
void check_route(const Instance& instance, const Route& route);

/// Why the tour does not visit each city once, have the route's ends or keep the fixed edges; empty
/// if it does. This is evaluate()'s judgement without the forbidden edges.
std::string constraint_fault(const Instance& instance, const Tour& tour, const Route& route);

}  // namespace sofm
