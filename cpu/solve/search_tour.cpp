#include "cpu/solve/search_tour.hpp"

#include <sofm/error.hpp>
#include <sofm/system.hpp>

#include "cpu/bound/exact.hpp"
#include "cpu/bound/gap.hpp"
#include "cpu/methods/methods.hpp"
#include "cpu/search/construct/construct.hpp"
#include "cpu/search/model/reduction.hpp"
#include "cpu/solve/automatic.hpp"
#include "cpu/solve/finish.hpp"
#include "cpu/solve/map_tour.hpp"

namespace sofm {

using search::Cycle;

namespace {

bool starts_on_gpu(const Instance& instance, const Options& options) {
  return options.method == Method::automatic && options.backend == Backend::cuda &&
         instance.metric() != Metric::matrix && !options.on_epoch &&
         (options.init == Init::automatic || options.init == Init::sofm);
}

/// The finished tour, from at most half the time.
Tour gpu_start(const Instance& instance, Options options, Control& control, Result& result) {
  options.finish = true;
  if (options.time_limit) options.time_limit = control.seconds_left() / 2;
  options.on_progress = [&](const Progress& progress) { control.report(progress.phase); };
  Control inner(options, control);
  Tour tour = finish_on_gpu(instance, options, inner, result);
  result.iterations = 0;
  return tour;
}

}  // namespace

Cycle run_method(methods::Run& run, methods::Proof& proof) {
  switch (run.options.method) {
    case Method::ils:
      return methods::iterated_local_search(run);
    case Method::vns:
      return methods::variable_neighbourhood_search(run);
    case Method::grasp:
      return methods::greedy_randomized_search(run);
    case Method::gls:
      return methods::guided_local_search(run);
    case Method::popmusic:
      return methods::partial_optimization(run);
    case Method::tabu:
      return methods::tabu_search(run);
    case Method::sofm:
      return finish_on_host(run);
    default:
      return methods::automatic(run, proof);
  }
}

Tour search_tour(const Instance& instance, const Options& options, Control& control,
                 Result& result) {
  if (options.backend == Backend::cuda) {
    const SystemInfo system = system_info();
    if (system.devices.empty()) throw DeviceError(system.no_device_reason);
  }
  control.report("set-up");
  const search::Reduction reduction(instance, options.route, control);
  const search::Problem& problem = reduction.problem();
  const Tour& initial = options.initial_tour;

  methods::Proof proof(instance, reduction, options, control);
  Cycle cycle;
  if (!problem.has_costs()) {
    cycle = search::with_fixed_edges(problem, {});
  } else if (problem.size() < 5 ||
             (options.method == Method::automatic && bound::is_tiny(problem))) {
    // Below five nodes, none of the paper's moves changes the tour.
    cycle = proof.solve_exactly();
  } else {
    methods::Run run{problem, options,
                     control, Random(options.seed),
                     result,  initial.empty() ? Cycle{} : reduction.to_cycle(initial),
                     map_tour};
    if (initial.empty() && starts_on_gpu(instance, options) && !control.should_stop()) {
      const Tour finished = gpu_start(instance, options, control, result);
      run.given = search::with_fixed_edges(problem, reduction.to_cycle(finished));
    }
    cycle = run_method(run, proof);
  }
  if (options.backend == Backend::cuda && result.backend != Backend::cuda) {
    result.notices.emplace_back(
        "the GPU had nothing to do: it trains maps, and this run needed none");
  }

  Tour tour = reduction.to_tour(std::move(cycle));
  // Costs are rounded, and merged cities may have been better apart, so the evaluator decides.
  if (!initial.empty() && is_shorter(evaluate(instance, initial, options.route),
                                     evaluate(instance, tour, options.route)))
    tour = initial;
  proof.conclude(tour, result);
  return tour;
}

}  // namespace sofm
