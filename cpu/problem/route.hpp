#pragma once

#include <sofm/evaluate.hpp>
#include <sofm/instance.hpp>

namespace sofm {

/// Throws InputError unless the route's ends are cities of the instance, and different ones.
void check_route(const Instance& instance, const Route& route);

}  // namespace sofm
