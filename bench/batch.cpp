#include "bench/batch.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <sofm/batch.hpp>
#include <sofm/names.hpp>

#include "bench/context.hpp"
#include "bench/progress.hpp"
#include "bench/statistics.hpp"
#include "bench/subject.hpp"
#include "bench/timing.hpp"

namespace sofm::bench {
namespace {

struct Contender {
  Method method = Method::sofm;
  Backend backend = Backend::cpu;
  bool finish = false;
  bool emulated = false;

  [[nodiscard]] std::string method_name() const {
    return fmt::format("{}{}", to_string(method), finish ? " + finish" : "");
  }
  [[nodiscard]] std::string backend_name() const {
    return fmt::format("{}{}", to_string(backend), emulated ? ", emulated" : "");
  }

  [[nodiscard]] std::vector<Result> solve(const std::vector<Instance>& instances,
                                          int threads) const {
    Options options;
    options.method = method;
    options.backend = backend;
    options.threads = threads;
    return solve_batch(instances, options, {finish});
  }
};

Timing time_batch(const Contender& contender, const std::vector<Instance>& instances,
                  const BatchSettings& settings) {
  print_progress(fmt::format("{} cities, {} on {}", instances[0].size(), contender.method_name(),
                             contender.backend_name()));
  // The first call on the GPU starts CUDA and loads the kernels.
  if (contender.backend == Backend::cuda && !contender.emulated)
    (void)contender.solve({instances[0]}, 1);
  return time_calls(contender.emulated ? 0 : settings.samples,
                    [&] { return contender.solve(instances, settings.threads); });
}

/// The CPU's two come first: the other rows are compared with them.
std::vector<Contender> make_contenders(const BatchSettings& settings, Report& report) {
  std::vector<Contender> contenders{{Method::automatic}, {Method::sofm}};
  const SystemInfo system = system_info();
  check_gpu(system, settings.require_gpu, report);
  if (system.devices.empty()) return contenders;
  for (const bool finish : {false, true}) {
    contenders.push_back({Method::sofm, Backend::cuda, finish, is_emulated(system.devices[0])});
  }
  return contenders;
}

void compare(const std::vector<Contender>& contenders, int cities, const BatchSettings& settings,
             Report& report) {
  const std::vector<Instance> instances = uniform_batch(settings.instances, cities);
  const double estimate = *uniform_subject(cities).reference;
  std::vector<Timing> timings;
  for (const Contender& contender : contenders) {
    const Timing& timing = timings.emplace_back(time_batch(contender, instances, settings));
    const std::optional<double> seconds = timing.median();
    const bool on_gpu = contender.backend == Backend::cuda;
    Value same_tours;
    if (on_gpu && !contender.finish) {
      same_tours =
          std::ranges::equal(timing.results, timings[1].results, {}, &Result::tour, &Result::tour);
    }
    if (same_tours == Value(false)) {
      report.failures.push_back(fmt::format("{} cities: the GPU has other tours", cities));
    }
    report.tables[0].rows.push_back(
        {{"cities", cities},
         {"instances", settings.instances},
         {"method", contender.method_name()},
         {"backend", contender.backend_name()},
         {"seconds", if_known(seconds)},
         {"instances_per_second", seconds ? Value(settings.instances / *seconds) : Value()},
         {"over_cpu_map", on_gpu && seconds ? Value(*timings[1].median() / *seconds) : Value()},
         {"gap_to_auto", gap_percent(timing.mean_length(), timings[0].mean_length()), 2},
         {"gap_to_estimate", gap_percent(timing.mean_length(), estimate), 2},
         {"same_tours", same_tours},
         {"sample_seconds", timing.samples}});
  }
}

}  // namespace

Report run(const BatchSettings& settings) {
  Report report;
  report.tables.push_back({"batches",
                           "Median seconds for a batch, from instances in the host's memory to "
                           "evaluated tours there; gaps of the mean length in percent",
                           {}});
  const std::vector<Contender> contenders = make_contenders(settings, report);
  for (const int cities : settings.sizes) compare(contenders, cities, settings, report);
  return report;
}

}  // namespace sofm::bench
