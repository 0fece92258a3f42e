#include "cpu/search/lin_kernighan/linked_tour.hpp"

#include <cassert>

namespace sofm::search {

LinkedTour::LinkedTour(const Prices& prices, const Cycle& cycle)
    : prices_(prices), order_(cycle), links_(cycle.size()) {
  assign(cycle);
}

void LinkedTour::assign(const Cycle& cycle) {
  const Problem& problem = prices_.problem();
  order_.assign(cycle);
  journal_.clear();
  cost_ = 0;
  Node previous = cycle.back();
  for (const Node node : cycle) {
    const Cost cost = problem.cost(previous, node);
    cost_ += cost;
    links_[previous].nodes[0] = links_[previous].kept[0] = node;
    links_[node].nodes[1] = links_[node].kept[1] = previous;
    links_[previous].prices[0] = links_[node].prices[1] =
        problem.is_fixed(previous, node) ? locked : cost + prices_.penalties(previous, node);
    previous = node;
  }
  kept_cost_ = cost_;
  new_links_ = 0;
}

void LinkedTour::apply(const Exchange& exchange) {
  reorder(exchange);
  relink(exchange);
  journal_.push_back(exchange);
}

void LinkedTour::undo_to(std::size_t count) {
  for (; journal_.size() > count; journal_.pop_back()) {
    const Exchange inverse = journal_.back().inverse();
    reorder(inverse);
    relink(inverse);
  }
}

void LinkedTour::keep() {
  for (const Exchange& exchange : journal_) {
    for (int end = 0; end < 2 * exchange.edges; ++end) {
      links_[exchange.ends[end]].kept = links_[exchange.ends[end]].nodes;
    }
  }
  journal_.clear();
  kept_cost_ = cost_;
  new_links_ = 0;
}

void LinkedTour::reprice(Node a, Node b) {
  set_price(a, b, prices_.problem().cost(a, b) + prices_.penalties(a, b));
}

void LinkedTour::set_price(Node a, Node b, Cost price) {
  for (int side = 0; side < 2; ++side) {
    if (links_[a].nodes[side] == b) links_[a].prices[side] = price;
    if (links_[b].nodes[side] == a) links_[b].prices[side] = price;
  }
}

void LinkedTour::relink(const Exchange& exchange) {
  const auto is_new = [this](Node a, Node b) {
    return static_cast<int>(links_[a].kept[0] != b) & static_cast<int>(links_[a].kept[1] != b);
  };
  for (int end = 0; end < 2 * exchange.edges; end += 2) {
    cost_ -= prices_.cost(exchange.ends[end], exchange.ends[end + 1]);
    new_links_ -= is_new(exchange.ends[end], exchange.ends[end + 1]);
  }
  for (int end = 0; end < 2 * exchange.edges; ++end) {
    const int mate = exchange.mates[end];
    if (mate < end) continue;
    const Node a = exchange.ends[end];
    const Node b = exchange.ends[mate];
    const Cost cost = prices_.cost(a, b);
    const Cost price = cost + prices_.penalties(a, b);
    cost_ += cost;
    new_links_ += is_new(a, b);
    for (const auto& [from, to] : {std::pair{end, b}, std::pair{mate, a}}) {
      Links& links = links_[exchange.ends[from]];
      const int side = links.nodes[0] == exchange.ends[from ^ 1] ? 0 : 1;
      assert(links.nodes[side] == exchange.ends[from ^ 1]);
      links.nodes[side] = to;
      links.prices[side] = price;
    }
  }
}

/// The leaving edges cut the cycle into stretches. The longest stays, and the others follow it as
/// the entering edges lead.
void LinkedTour::reorder(const Exchange& exchange) {
  const int count = exchange.edges;
  // Each stretch begins at a leaving edge's later end; `heads` lists those by position.
  std::array<int, Exchange::most_edges> starts{};
  std::array<int, Exchange::most_edges> later_ends{};
  for (int edge = 0; edge < count; ++edge) {
    const int first = position(exchange.ends[2 * edge]);
    const int second = position(exchange.ends[2 * edge + 1]);
    const bool forward = second - first == 1 || second - first < -1;
    starts[edge] = forward ? second : first;
    later_ends[edge] = 2 * edge + (forward ? 1 : 0);
  }
  std::array<int, Exchange::most_edges> ranks{};
  std::array<int, Exchange::most_edges + 1> heads{};
  for (int edge = 0; edge < count; ++edge) {
    for (int other = 0; other < count; ++other) ranks[edge] += starts[other] < starts[edge] ? 1 : 0;
    heads[ranks[edge]] = later_ends[edge];
  }
  heads[count] = heads[0];

  std::array<Stretch, Exchange::most_edges> stretches;
  int longest = 0;
  for (int rank = 0; rank < count; ++rank) {
    const int first = starts[heads[rank] / 2];
    stretches[rank] = {first,
                       starts[heads[rank + 1] / 2] - first + (rank + 1 == count ? size() : 0)};
    longest = stretches[rank].length > stretches[longest].length ? rank : longest;
  }

  std::array<Stretch, Exchange::most_edges> others;
  int exit = heads[longest + 1] ^ 1;
  for (int step = 0; step + 1 < count; ++step) {
    const int entry = exchange.mates[exit];
    const bool reversed = entry != later_ends[entry / 2];
    int rank = ranks[entry / 2] - (reversed ? 1 : 0);
    rank = rank < 0 ? count - 1 : rank;
    assert(rank != longest);
    others[step] = {stretches[rank].first, stretches[rank].length, reversed};
    exit = reversed ? heads[rank] : heads[rank + 1] ^ 1;
  }
  order_.rearrange(stretches[longest], std::span(others).first(count - 1));
}

}  // namespace sofm::search
