#include "cpu/search/decomposition/skeleton.hpp"

#include <algorithm>

namespace sofm::search {

Skeleton::Skeleton(const Partition& partition, const Cycle& cycle)
    : partition_(partition), nodes_(partition.size()) {
  for (int part = 0; part < partition.size(); ++part) nodes_[part].reserve(partition[part].size());
  // Beginning at a border keeps the first and the last run apart.
  const int last_part = partition.part_of(cycle.back());
  const auto border =
      std::ranges::find_if(cycle, [&](Node node) { return !partition.index_in(last_part, node); });
  const auto append = [&](Node node) {
    if (runs_.empty() || !partition.index_in(runs_.back().part, node)) {
      const int part = partition.part_of(node);
      runs_.push_back({part, static_cast<int>(nodes_[part].size()), 0});
    }
    Run& run = runs_.back();
    run.last = static_cast<int>(nodes_[run.part].size());
    nodes_[run.part].push_back(*partition.index_in(run.part, node));
  };
  std::for_each(border, cycle.end(), append);
  std::for_each(cycle.begin(), border, append);
}

template <class Visit>
void Skeleton::visit_nodes(Run run, const Visit& visit) const {
  const int step = run.first <= run.last ? 1 : -1;
  for (int place = run.first; place != run.last + step; place += step)
    visit(nodes_[run.part][place]);
}

std::vector<int> Skeleton::runs_through(int part) const {
  std::vector<int> indices;
  for (int index = 0; index < std::ssize(runs_); ++index) {
    if (runs_[index].part == part) indices.push_back(index);
  }
  return indices;
}

PartTour Skeleton::extract(int part) const {
  PartTour tour;
  const std::vector<int> indices = runs_through(part);
  if (indices.empty()) return tour;
  tour.cycle.reserve(nodes_[part].size());
  Node exit = nodes_[part][runs_[indices.back()].last];
  for (const int index : indices) {
    const Node entry = nodes_[part][runs_[index].first];
    if (runs_.size() > 1) tour.detours.emplace_back(std::min(exit, entry), std::max(exit, entry));
    visit_nodes(runs_[index], [&](Node node) { tour.cycle.push_back(node); });
    exit = tour.cycle.back();
  }
  std::ranges::sort(tour.detours);
  return tour;
}

void Skeleton::replace(int part, Cycle cycle) {
  if (runs_.size() == 1) {
    nodes_[part] = std::move(cycle);
    return;
  }
  // With the part's first run in front, detour d is all the runs between its runs d and d + 1.
  std::ranges::rotate(runs_, std::ranges::find(runs_, part, &Run::part));
  std::vector<int> own = runs_through(part);
  const auto detours = static_cast<int>(own.size());
  std::vector<int> detour_after(cycle.size(), -1);
  std::vector<Node> detour_end(detours);
  for (int detour = 0; detour < detours; ++detour) {
    detour_after[nodes_[part][runs_[own[detour]].last]] = detour;
    detour_end[detour] = nodes_[part][runs_[own[(detour + 1) % detours]].first];
  }
  own.push_back(static_cast<int>(runs_.size()));
  const auto is_detour = [&](Node from, Node to) {
    return detour_after[from] >= 0 && detour_end[detour_after[from]] == to;
  };

  // Turn the cycle so that it ends with detour 0, taken forwards.
  std::ranges::rotate(cycle, std::ranges::find(cycle, detour_end[0]));
  if (!is_detour(cycle.back(), cycle.front())) std::reverse(cycle.begin() + 1, cycle.end());

  spare_runs_.clear();
  const auto size = static_cast<int>(cycle.size());
  for (int first = 0, place = 0; place < size; ++place) {
    const Node from = cycle[place];
    const Node to = cycle[place + 1 < size ? place + 1 : 0];
    const bool forwards = is_detour(from, to);
    if (!forwards && !is_detour(to, from)) continue;
    spare_runs_.push_back({part, first, place});
    first = place + 1;
    const int detour = detour_after[forwards ? from : to];
    const auto begin = runs_.begin() + own[detour] + 1;
    const auto end = runs_.begin() + own[detour + 1];
    if (forwards) {
      spare_runs_.insert(spare_runs_.end(), begin, end);
    } else {
      for (auto run = end; run-- != begin;)
        spare_runs_.push_back({run->part, run->last, run->first});
    }
  }
  runs_.swap(spare_runs_);
  nodes_[part] = std::move(cycle);
}

Cycle Skeleton::cycle() const {
  Cycle cycle;
  std::size_t size = 0;
  for (const Cycle& nodes : nodes_) size += nodes.size();
  cycle.reserve(size);
  for (const Run run : runs_) {
    const std::span<const Node> nodes = partition_[run.part];
    visit_nodes(run, [&](Node index) { cycle.push_back(nodes[index]); });
  }
  return cycle;
}

}  // namespace sofm::search
