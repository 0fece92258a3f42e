#include "cpu/search/candidates/matching.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "cpu/search/candidates/shortlist.hpp"

namespace sofm::search {
namespace {

constexpr int listed_arcs = 16;

/// A city that follows itself is priced like the dearest edge, that between two of a kind.
Cost arc_cost(const Problem& problem, int row, int column) {
  return row == column ? problem.cost(0, 2) : problem.cost(2 * row + 1, 2 * column);
}

}  // namespace

Matching::Matching(const Problem& problem)
    : column_of(problem.size() / 2, none),
      row_of(column_of),
      row_dual(size()),
      column_dual(size()),
      settled(size()) {
  for (int row = 0; row < size(); ++row) {
    const Node partner = problem.fixed_partners(2 * row + 1)[1];
    if (partner == no_node) continue;
    row_of[column_of[row] = partner / 2] = row;
    settled[partner / 2] = 1;
  }
}

Links Matching::links() const {
  Links links(2 * column_of.size());
  for (int city = 0; city < size(); ++city) {
    const Node arriving = 2 * city;
    const Node leaving = arriving + 1;
    links[arriving] = {leaving, 2 * row_of[city] + 1};
    links[leaving] = {arriving, 2 * column_of[city]};
  }
  return links;
}

Cost Matching::cost(const Problem& problem) const {
  Cost sum = 0;
  for (int row = 0; row < size(); ++row)
    sum += problem.cost(2 * row, 2 * row + 1) + arc_cost(problem, row, column_of[row]);
  return sum;
}

Matcher::Matcher(const Problem& problem, Control& control)
    : problem_(problem),
      control_(control),
      rows_(problem.size() / 2),
      labels_(rows_.size()),
      costs_(rows_.size()) {
  for (Node node = 0; node < problem.size(); node += 2) arrivals_.push_back(node);
}

void Matcher::list_arcs(int row, const Matching& matching) {
  list_arcs(row, listed_arcs, matching);
}

void Matcher::list_arcs(int row, int count, const Matching& matching) {
  problem_.matrix_costs(2 * row + 1, arrivals_, costs_);
  costs_[row] = arc_cost(problem_, row, row);
  const auto price = [&](int column) {
    return matching.settled[column] != 0 ? std::numeric_limits<Cost>::max()
                                         : costs_[column] - matching.column_dual[column];
  };
  shortlist(matching.size(), row, count + 1, price, cheapest_);
  auto& [arcs, unlisted] = rows_[row];
  unlisted = unreachable;
  if (std::ssize(cheapest_) > count) {
    unlisted = cheapest_.back().first;
    cheapest_.pop_back();
  }
  arcs.clear();
  for (const auto& [cost, column] : cheapest_) arcs.push_back({costs_[column], column});
  work_ += matching.size();
}

Matcher::Arc& Matcher::arc(int row, int column) {
  std::vector<Arc>& arcs = rows_[row].arcs;
  const auto found = std::ranges::find(arcs, column, &Arc::column);
  return found != arcs.end() ? *found
                             : arcs.emplace_back(Arc{arc_cost(problem_, row, column), column});
}

bool Matcher::augment(int row, Matching& matching) {
  if (rows_[row].arcs.empty()) list_arcs(row, matching);
  return search(row, unreachable, true, matching).has_value();
}

std::optional<Cost> Matcher::augment_within(Cost limit, int row, Matching& matching) {
  return search(row, limit, false, matching);
}

/// Dijkstra's search on reduced costs, from an unmatched row to the nearest unmatched column.
std::optional<Cost> Matcher::search(int start, Cost limit, bool renews, Matching& matching) {
  for (const int column : labelled_) labels_[column] = {};
  labelled_.clear();
  heap_.clear();
  scan(start, 0, limit, renews, matching);
  while (!heap_.empty()) {
    std::ranges::pop_heap(heap_, std::greater{});
    const auto [distance, kind, index] = heap_.back();
    heap_.pop_back();
    if (kind == Event::free_column) {
      take_path(start, index, matching);
      return distance;
    }
    if (kind == Event::end_of_list) {
      if (control_.should_stop()) break;
      // A list that is still the cheapest must grow.
      const Cost ended_at = rows_[index].unlisted;
      const auto count = static_cast<int>(rows_[index].arcs.size());
      list_arcs(index, count, matching);
      if (rows_[index].unlisted == ended_at) list_arcs(index, 2 * count, matching);
      scan(index, index == start ? 0 : labels_[matching.column_of[index]].distance, limit, renews,
           matching);
    } else if (!std::exchange(labels_[index].closed, true)) {
      scan(matching.row_of[index], distance, limit, renews, matching);
    }
  }
  return std::nullopt;
}

/// `limit` falls to the distance of the nearest free column.
void Matcher::scan(int row, Cost distance, Cost& limit, bool renews, const Matching& matching) {
  const auto add = [this](Event event) {
    heap_.push_back(event);
    std::ranges::push_heap(heap_, std::greater{});
  };
  const Cost base = distance - matching.row_dual[row];
  for (const auto& [cost, column, barred] : rows_[row].arcs) {
    const Cost through = base + cost - matching.column_dual[column];
    Label& label = labels_[column];
    if (through >= std::min(limit, label.distance) || barred || matching.settled[column] != 0)
      continue;
    if (label.from == Matching::none) labelled_.push_back(column);
    label = {through, row};
    const bool is_free = matching.row_of[column] == Matching::none;
    if (is_free) limit = through;
    add({through, is_free ? Event::free_column : Event::matched_column, column});
  }
  work_ += std::ssize(rows_[row].arcs);
  if (renews && rows_[row].unlisted != unreachable && base + rows_[row].unlisted < limit)
    add({base + rows_[row].unlisted, Event::end_of_list, row});
}

void Matcher::take_path(int start, int end, Matching& matching) {
  const Cost radius = labels_[end].distance;
  matching.row_dual[start] += radius;
  for (const int column : labelled_) {
    if (!labels_[column].closed) continue;
    matching.column_dual[column] -= radius - labels_[column].distance;
    matching.row_dual[matching.row_of[column]] += radius - labels_[column].distance;
  }
  for (int column = end; column != Matching::none;) {
    const int row = matching.row_of[column] = labels_[column].from;
    column = std::exchange(matching.column_of[row], column);
  }
}

}  // namespace sofm::search
