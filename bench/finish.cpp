#include "bench/finish.hpp"

#include <fmt/format.h>

#include <sofm/batch.hpp>
#include <sofm/error.hpp>

#include "bench/context.hpp"
#include "bench/progress.hpp"
#include "bench/subject.hpp"
#include "bench/timing.hpp"
#include "cpu/io/text/numbers.hpp"

namespace sofm::bench {
namespace {

struct Workload {
  std::string name;
  std::vector<Instance> instances;
  std::optional<double> optimum;

  /// One instance gets all threads, and a batch one thread for each.
  [[nodiscard]] Timing time(const Options& options, int samples) const {
    return time_calls(samples, [&] {
      return instances.size() == 1 ? std::vector{solve(instances[0], options)}
                                   : solve_batch(instances, options);
    });
  }
};

Workload load_workload(const std::string& name) {
  constexpr std::int64_t most_cities = max_cities;
  const std::size_t cross = name.find('x');
  const auto count = io::parse_digits(name.substr(0, cross));
  const auto cities =
      cross == std::string::npos ? std::nullopt : io::parse_digits(name.substr(cross + 1));
  if (count && cities) {
    if (*count < 1 || *cities < 1 || *count > most_cities / *cities) {
      throw InputError(
          fmt::format("{}: a batch has from 1 to {} cities in all", name, most_cities));
    }
    return {name, uniform_batch(static_cast<int>(*count), static_cast<int>(*cities)), {}};
  }
  const Subject subject = load_subject(name, Optima());
  return {name,
          {subject.instance},
          subject.reference_kind == "optimum" ? subject.reference : std::nullopt};
}

void compare(const Workload& workload, const FinishSettings& settings, const SystemInfo& system,
             Table& table) {
  Options on_cpu;
  on_cpu.backend = Backend::cpu;
  on_cpu.threads = settings.threads;
  print_progress(workload.name + " on the CPU");
  const Timing usual = workload.time(on_cpu, 1);
  const auto gap = [&](const Timing& timing) {
    return Value(gap_percent(timing.mean_length(), workload.optimum.value_or(usual.mean_length())));
  };
  const auto add_row = [&](const char* solver, Value kicks, const Timing& timing, Value rival) {
    table.rows.push_back({{"work", workload.name},
                          {"above", workload.optimum ? "optimum" : "cpu default"},
                          {"solver", solver},
                          {"kicks_per_city", std::move(kicks)},
                          {"seconds", if_known(timing.median())},
                          {"gap", gap(timing), 3},
                          {"cpu_gap_in_that_time", std::move(rival), 3},
                          {"sample_seconds", timing.samples}});
  };
  add_row("cpu default", {}, usual, {});
  if (system.devices.empty()) return;

  const bool emulated = is_emulated(system.devices[0]);
  Options on_gpu = on_cpu;
  on_gpu.method = Method::sofm;
  on_gpu.backend = Backend::cuda;
  on_gpu.finish = true;
  // The first call starts CUDA and loads the kernels.
  if (!emulated) solve(uniform_batch(1, 100)[0], on_gpu);
  for (const double kicks : settings.kicks_per_city) {
    print_progress(fmt::format("{} on the GPU, {} kicks a city", workload.name, kicks));
    on_gpu.kicks_per_city = kicks;
    const Timing timing = workload.time(on_gpu, emulated ? 0 : settings.samples);
    on_cpu.time_limit = timing.median();
    add_row(emulated ? "gpu, emulated" : "gpu", kicks, timing,
            emulated ? Value() : gap(workload.time(on_cpu, 1)));
  }
}

}  // namespace

Report run(const FinishSettings& settings) {
  Report report;
  const SystemInfo system = system_info();
  check_gpu(system, settings.require_gpu, report);
  std::vector<Workload> workloads;
  workloads.reserve(settings.workloads.size());
  for (const std::string& name : settings.workloads) workloads.push_back(load_workload(name));
  report.tables.push_back({"finish",
                           "Median seconds from instances in the host's memory to evaluated tours "
                           "there, without starting CUDA; gaps of the mean length in percent",
                           {}});
  for (const Workload& workload : workloads) compare(workload, settings, system, report.tables[0]);
  return report;
}

}  // namespace sofm::bench
