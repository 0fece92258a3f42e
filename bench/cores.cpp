#include "bench/cores.hpp"

#include <ctime>

#include "bench/statistics.hpp"
#include "bench/subject.hpp"
#include "cpu/base/rehearsal.hpp"
#include "cpu/solve/solve.hpp"

namespace sofm::bench {
namespace {

double processor_seconds() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

Row rehearse(const Subject& subject, int threads, double seconds) {
  Options options;
  options.backend = Backend::cpu;
  options.threads = threads;
  options.time_limit = seconds;
  Rehearsal rehearsal(processor_seconds);
  Control control(options, [&] { return rehearsal.seconds(); });
  control.team().pool->rehearse(rehearsal);
  const double began = processor_seconds();
  const Result result = solve_under(subject.instance, options, control);
  const double work = processor_seconds() - began;
  return {{"instance", subject.instance.name()},
          {"threads", threads},
          {"cpu_seconds", work},
          {"critical_path", result.seconds},
          {"speed_up", work / result.seconds},
          {"length", result.length, 0},
          {"gap",
           subject.reference ? Value(gap_percent(result.length, *subject.reference)) : Value(), 3}};
}

}  // namespace

Report run(const CoresSettings& settings) {
  const Subject subject = load_subject(settings.instance, Optima());
  Table table{
      "cores", "Seconds of work, and along its critical path with a core for each thread", {}};
  for (const int threads : settings.threads)
    table.rows.push_back(rehearse(subject, threads, settings.seconds));
  Report report;
  report.tables.push_back(std::move(table));
  report.notes.emplace_back(
      "These are estimates. Tasks ran one after another, so none shared a cache or the memory's "
      "bandwidth, and reading is left out.");
  return report;
}

}  // namespace sofm::bench
