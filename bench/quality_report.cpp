#include "bench/quality_report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "bench/statistics.hpp"

namespace sofm::bench {
namespace {

constexpr int gap_decimals = 3;

/// Mean seconds and mean gap, of a trial that has samples.
Point mean_point(const Trial& trial, double reference) {
  return {summarize(trial.seconds).mean, gap_percent(summarize(trial.lengths).mean, reference)};
}

Chart empty_chart(std::string title) {
  return {std::move(title), {"seconds", true}, {"gap, %", false}, {}};
}

void add_point(Chart& chart, const Trial& trial, Point point) {
  const std::string name =
      fmt::format("{}, {} thread{}", trial.solver, trial.threads, trial.threads == 1 ? "" : "s");
  auto series = std::ranges::find(chart.series, name, &Series::name);
  if (series == chart.series.end()) series = chart.series.insert(series, {name, {}});
  // A run without a limit may take longer than one with.
  series->points.insert(std::ranges::upper_bound(series->points, point.x, {}, &Point::x), point);
}

Row trial_row(const InstanceTrials& instance, const Trial& trial) {
  const Summary lengths = summarize(trial.lengths);
  const Summary seconds = summarize(trial.seconds);
  return {{"instance", instance.name},
          {"cities", instance.cities},
          {"against", instance.reference_kind},
          {"budget", trial.budget},
          {"solver", trial.solver},
          {"threads", trial.threads},
          {"runs", std::ssize(trial.lengths)},
          {"gap", gap_percent(lengths.mean, instance.reference), gap_decimals},
          {"best_gap", gap_percent(lengths.least, instance.reference), gap_decimals},
          {"worst_gap", gap_percent(lengths.most, instance.reference), gap_decimals},
          {"seconds", seconds.mean},
          {"longest", seconds.most},
          {"cpu_seconds", summarize(trial.cpu_seconds).mean},
          {"sample_lengths", trial.lengths},
          {"sample_seconds", trial.seconds}};
}

/// Gaps that span several powers of ten would all but vanish on a linear axis.
void choose_gap_axis(Chart& chart) {
  std::vector<double> gaps;
  for (const Series& series : chart.series) {
    for (const Point& point : series.points) gaps.push_back(point.y);
  }
  if (gaps.empty()) return;
  const auto [least, most] = std::ranges::minmax(gaps);
  chart.y.logarithmic = least > 0 && most > 20 * least;
}

/// A solver that failed on some instance gets no mean, since it would not compare with the others.
void report_means(const std::vector<InstanceTrials>& instances, Report& report) {
  Table table{
      "means", "Means over the instances, and the share of runs that reach the reference", {}};
  Chart chart = empty_chart(fmt::format("mean of {} instances", instances.size()));
  for (std::size_t index = 0; index < instances[0].trials.size(); ++index) {
    std::vector<double> gaps;
    std::vector<double> seconds;
    std::vector<double> reached;
    for (const InstanceTrials& instance : instances) {
      const Trial& trial = instance.trials[index];
      if (trial.lengths.empty()) break;
      const Point point = mean_point(trial, instance.reference);
      seconds.push_back(point.x);
      gaps.push_back(point.y);
      for (const double length : trial.lengths) {
        reached.push_back(length <= instance.reference ? 100 : 0);
      }
    }
    if (gaps.size() < instances.size()) continue;

    const Trial& trial = instances[0].trials[index];
    const Point mean{summarize(seconds).mean, summarize(gaps).mean};
    add_point(chart, trial, mean);
    table.rows.push_back({{"budget", trial.budget},
                          {"solver", trial.solver},
                          {"threads", trial.threads},
                          {"gap", mean.y, gap_decimals},
                          {"worst_instance_gap", std::ranges::max(gaps), gap_decimals},
                          {"percent_reached", summarize(reached).mean, 1},
                          {"seconds", mean.x}});
  }
  report.tables.push_back(std::move(table));
  if (instances.size() > 1) report.charts.insert(report.charts.begin(), std::move(chart));
}

}  // namespace

void report_gaps(const std::vector<InstanceTrials>& instances, Report& report) {
  Table table{
      "instances", "Gaps in percent and wall seconds, reading included; means over seeds", {}};
  for (const InstanceTrials& instance : instances) {
    Chart& chart = report.charts.emplace_back(empty_chart(instance.name));
    for (const Trial& trial : instance.trials) {
      if (trial.lengths.empty()) continue;
      table.rows.push_back(trial_row(instance, trial));
      add_point(chart, trial, mean_point(trial, instance.reference));
    }
  }
  report.tables.push_back(std::move(table));
  if (!instances.empty()) report_means(instances, report);
  std::ranges::for_each(report.charts, choose_gap_axis);
}

}  // namespace sofm::bench
