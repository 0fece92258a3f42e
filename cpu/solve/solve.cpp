#include "cpu/solve/solve.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <sofm/error.hpp>
#include <sofm/evaluate.hpp>

#include "cpu/bound/gap.hpp"
#include "cpu/map/plan.hpp"
#include "cpu/problem/route.hpp"
#include "cpu/solve/check_options.hpp"
#include "cpu/solve/finish.hpp"
#include "cpu/solve/map_tour.hpp"
#include "cpu/solve/search_tour.hpp"

namespace sofm {
namespace {

/// Ordering, renumbering and evaluating the tour, which all come after the deadline.
constexpr double closing_seconds_per_city = 6e-8;

Tour route_by_map(const Instance& instance, const Options& options, Control& control,
                  Result& result) {
  Tour tour = map_tour(Embedding(instance).points(), options, control, result);
  if (options.route.is_open()) open_tour(instance, options.route, tour);
  return tour;
}

/// Only the default method works out bounds, so for any other a short run of that comes first.
std::optional<double> bound_by_default(const Instance& instance, const Options& options,
                                       Control& control) {
  Options own;
  own.prove = true;
  own.backend = Backend::cpu;
  own.seed = options.seed;
  own.route = options.route;
  own.memory = options.memory;
  own.cancel = options.cancel;
  own.iterations = std::min(40, 50'000 / instance.size());
  if (options.time_limit) own.time_limit = std::max(0.0, control.seconds_left() / 2);
  own.on_progress = [&](const Progress& /*progress*/) { control.report("bound"); };
  Control inner(own, control);
  Result result;
  search_tour(instance, own, inner, result);
  return result.lower_bound;
}

Tour find_tour(const Instance& instance, const Options& options, Control& control, Result& result) {
  if (!map::is_map(options.method)) return search_tour(instance, options, control, result);
  if (!map::wants_finish(options)) return route_by_map(instance, options, control, result);
  if (auto tour = try_finish_on_gpu(instance, options, control, result)) return std::move(*tour);
  Options on_host = options;
  if (options.backend == Backend::automatic) on_host.backend = Backend::cpu;
  on_host.initial_tour = route_by_map(instance, on_host, control, result);
  return search_tour(instance, on_host, control, result);
}

}  // namespace

void conclude(const Instance& instance, const Route& route, Result& result) {
  if (!route.is_open()) {
    std::ranges::rotate(result.tour, std::ranges::find(result.tour, route.start.value_or(0)));
  }

  const Verdict verdict = evaluate(instance, result.tour, route);
  if (verdict.forbidden_edges > 0 && constraint_fault(instance, result.tour, route).empty()) {
    result.notices.push_back(fmt::format("{} all forbidden edges: {}",
                                         result.proven_infeasible()
                                             ? "it is proven that no tour avoids"
                                             : "no tour was found that avoids",
                                         verdict.reason));
  } else if (!verdict.valid) {
    throw Error(fmt::format("a fault in sofm gave a tour that is not valid: {}", verdict.reason));
  }
  result.length = verdict.length;
  result.exact_length = verdict.exact_length;
  result.forbidden_edges = verdict.forbidden_edges;
}

Result solve_under(const Instance& instance, const Options& options, Control& control) {
  check_options(instance, options);
  control.reserve(closing_seconds_per_city * instance.size());

  Result result;
  result.method = options.method;
  result.threads = control.threads();
  if (wants_bound(options) && options.method != Method::automatic) {
    result.lower_bound = bound_by_default(instance, options, control);
    control.set_lower_bound(result.lower_bound);
  }
  result.tour = find_tour(instance, options, control, result);
  conclude(instance, options.route, result);
  if (result.stop != Stop::optimal) result.stop = control.stop();
  judge_gap(options, result);
  if (auto notice = control.notice_of_threads()) result.notices.push_back(std::move(*notice));
  control.report("done", result.length);
  result.seconds = control.seconds();
  return result;
}

Result solve(const Instance& instance, const Options& options) {
  Control control(options);
  return solve_under(instance, options, control);
}

}  // namespace sofm
