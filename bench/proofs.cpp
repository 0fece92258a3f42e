#include "bench/proofs.hpp"

#include <fmt/format.h>

#include <sofm/solve.hpp>

#include "bench/progress.hpp"
#include "bench/statistics.hpp"
#include "bench/subject.hpp"

namespace sofm::bench {
namespace {

Value mean_of(const std::vector<double>& samples) {
  return samples.empty() ? Value() : Value(summarize(samples).mean);
}

Row prove(const std::string& name, const ProofsSettings& settings, Report& report) {
  const Subject subject = load_subject(name, Optima());
  const std::vector<Instance> instances =
      name.starts_with("uniform:") ? uniform_batch(settings.seeds, subject.instance.size())
                                   : std::vector(settings.seeds, subject.instance);
  Options options;
  options.backend = Backend::cpu;
  options.threads = settings.threads;
  options.time_limit = settings.seconds;
  options.prove = settings.prove;
  std::int64_t proven = 0;
  std::vector<double> seconds;
  std::vector<double> gaps;
  std::vector<double> optimum_gaps;
  for (const Instance& instance : instances) {
    const Result result = solve(instance, options);
    ++options.seed;
    proven += result.stop == Stop::optimal ? 1 : 0;
    seconds.push_back(result.seconds);
    if (result.gap) gaps.push_back(*result.gap);
    if (subject.reference_kind != "optimum" || !subject.reference || !result.lower_bound) continue;
    optimum_gaps.push_back(gap_percent(*subject.reference, *result.lower_bound));
    if (*result.lower_bound > *subject.reference)
      report.failures.push_back(
          fmt::format("{}: the bound {} is above the optimum", name, *result.lower_bound));
  }
  print_progress(fmt::format("{}: {} of {} proven", name, proven, settings.seeds));
  return {{"instance", name},
          {"cities", subject.instance.size()},
          {"runs", settings.seeds},
          {"proven", proven},
          {"median_seconds", summarize(seconds).median},
          {"tour_above_bound", mean_of(gaps), 3},
          {"optimum_above_bound", mean_of(optimum_gaps), 3}};
}

}  // namespace

Report run(const ProofsSettings& settings) {
  Report report;
  Table table{"proofs", "Proofs, and mean percents above the lower bound", {}};
  for (const std::string& name : expand_kinds(settings.instances))
    table.rows.push_back(prove(name, settings, report));
  report.tables.push_back(std::move(table));
  return report;
}

}  // namespace sofm::bench
