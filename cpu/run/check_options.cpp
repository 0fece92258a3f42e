#include "cpu/run/check_options.hpp"

#include <fmt/core.h>

#include <cmath>
#include <string_view>

#include <sofm/error.hpp>
#include <sofm/evaluate.hpp>
#include <sofm/names.hpp>

#include "cpu/problem/route.hpp"

namespace sofm {
namespace {

/// Checks numbers against one range, which `wording` describes.
template <class Predicate>
struct Range {
  std::string_view wording;
  Predicate holds;

  void operator()(std::string_view name, double value) const {
    if (!holds(value)) throw InputError(fmt::format("{} must be {}, not {}", name, wording, value));
  }
  template <class Number>
  void operator()(std::string_view name, const std::optional<Number>& value) const {
    if (value) (*this)(name, static_cast<double>(*value));
  }
};
template <class Predicate>
Range(std::string_view, Predicate) -> Range<Predicate>;

void check_map_can_serve(const Instance& instance, const Options& options) {
  const auto refuse = [&](std::string_view why) {
    throw InputError(
        fmt::format("method {} {}; method auto can solve this", to_string(options.method), why));
  };
  if (instance.metric() == Metric::matrix) {
    refuse("moves neurons through space and needs coordinates, but this instance is a matrix");
  }
  if (!instance.fixed_edges().empty()) refuse("cannot keep fixed edges");
  if (options.route.start && options.route.end && instance.size() > 2) {
    refuse("cannot fix both ends of a path");
  }
  if (!options.initial_tour.empty() || options.init == Init::greedy ||
      options.init == Init::random) {
    refuse("starts from a circle, not from a tour");
  }
}

void check_search_can_serve(const Instance& instance, const Options& options) {
  if (options.paper && options.method == Method::automatic) {
    throw InputError("method auto has no paper form; name the method to run as published");
  }
  if ((options.paper || options.method == Method::tabu) && !instance.is_symmetric()) {
    throw InputError(fmt::format(
        "the paper form of {} reverses stretches of the tour and needs symmetric distances; method "
        "auto can solve this",
        to_string(options.method)));
  }
  if (options.init == Init::sofm && instance.metric() == Metric::matrix) {
    throw InputError("a start from the map needs coordinates, but this instance is a matrix");
  }
  if (options.initial_tour.empty()) return;
  const std::string fault = constraint_fault(instance, options.initial_tour, options.route);
  if (!fault.empty()) throw InputError(fmt::format("the initial tour is not valid: {}", fault));
}

}  // namespace

void check_ranges(const Options& options) {
  const Range not_negative{"0 or more", [](double x) { return x >= 0; }};
  const Range positive{"finite and above 0", [](double x) { return x > 0 && std::isfinite(x); }};
  const Range fraction{"above 0 and at most 1", [](double x) { return x > 0 && x <= 1; }};
  const auto between = [](std::string_view wording, double low, double high) {
    return Range{wording, [=](double x) { return x >= low && x <= high; }};
  };

  between("from 0 to 1024", 0, 1024)("the number of threads", options.threads);
  not_negative("the time limit", options.time_limit);
  not_negative("the number of iterations", options.iterations);
  between("from 1 to 3", 1, 3)("neurons per city", options.map.neurons_per_city);
  fraction("the radius", options.map.radius);
  fraction("sigma0", options.map.sigma0);
  positive("the temperature", options.map.temperature);
  Range{"above 0 and below 1", [](double x) { return x > 0 && x < 1; }}("the cooling factor",
                                                                        options.map.cooling);
  between("from 0.001 to 1", 0.001, 1)("the growth", options.map.growth);
  positive("the number of rings", options.map.rings);
  fraction("the learning rate", options.map.learning_rate);
  positive("the patience", options.descent.patience);
  positive("the largest neighbourhood", options.vns.largest_neighbourhood);
  between("from 0 to 1", 0, 1)("alpha", options.grasp.alpha);
  positive("lambda", options.gls.lambda);
  Range{"4 or more", [](double x) { return x >= 4; }}("the part size", options.popmusic.part_size);
  positive("the number of neighbours", options.tabu.neighbours);
  not_negative("the tenure", options.tabu.tenure);
}

void check_options(const Instance& instance, const Options& options) {
  check_ranges(options);
  check_route(instance, options.route);
  if (options.method == Method::sofm || options.method == Method::kohonen) {
    check_map_can_serve(instance, options);
  } else {
    check_search_can_serve(instance, options);
  }
}

}  // namespace sofm
