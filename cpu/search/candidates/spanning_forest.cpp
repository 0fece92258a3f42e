#include "cpu/search/candidates/spanning_forest.hpp"

#include <algorithm>
#include <bit>
#include <limits>

namespace sofm::search {
namespace {

constexpr std::uint64_t no_edge = std::numeric_limits<std::uint64_t>::max();

/// Unsigned numbers that compare as the floats do.
std::uint32_t to_ordered(float weight) {
  const auto bits = std::bit_cast<std::int32_t>(weight);
  return static_cast<std::uint32_t>(bits ^
                                    ((bits >> 31) | std::numeric_limits<std::int32_t>::min()));
}

float from_ordered(std::uint32_t ordered) {
  const auto bits = static_cast<std::int32_t>(ordered);
  return std::bit_cast<float>(bits ^ ((~bits >> 31) | std::numeric_limits<std::int32_t>::min()));
}

}  // namespace

SpanningForest::SpanningForest(int nodes)
    : degrees_(nodes),
      chosen_(nodes + 1),
      lightest_(2 * nodes + 2),
      parent_(2 * nodes + 2),
      chosen_weight_(2 * nodes + 2),
      target_(2 * nodes + 2) {}

void SpanningForest::build(std::span<const WeightedEdge> edges, std::span<const float> penalties) {
  std::ranges::fill(degrees_, 0);
  chosen_count_ = 0;
  bridges_.resize(edges.size());
  ends_.resize(edges.size());
  int first = 0;
  auto count = static_cast<int>(degrees_.size());
  std::fill_n(lightest_.begin(), count, no_edge);
  const auto offer = [this](const Bridge& bridge) {
    lightest_[bridge.a] = std::min(lightest_[bridge.a], bridge.key);
    lightest_[bridge.b] = std::min(lightest_[bridge.b], bridge.key);
  };
  for (std::size_t index = 0; index < edges.size(); ++index) {
    const auto [a, b, weight] = edges[index];
    const std::uint64_t order = to_ordered(weight + penalties[a] + penalties[b]);
    offer(bridges_[index] = {a, b, order << 32 | index});
  }

  for (std::size_t bridges = edges.size(); bridges > 0;) {
    const int merged = merge_components(edges, first, count);
    first += count;
    count = merged;
    std::size_t kept = 0;
    for (std::size_t index = 0; index < bridges; ++index) {
      const Bridge bridge{parent_[bridges_[index].a], parent_[bridges_[index].b],
                          bridges_[index].key};
      bridges_[kept] = bridge;
      kept += bridge.a != bridge.b ? 1 : 0;
    }
    bridges = kept;
    std::fill_n(lightest_.begin() + first, count, no_edge);
    for (std::size_t index = 0; index < bridges; ++index) {
      offer(bridges_[index]);
      ends_[static_cast<std::uint32_t>(bridges_[index].key)] =
          bridges_[index].a ^ bridges_[index].b;
    }
  }
}

/// Joins each of `count` components from `first` on to the one across its lightest edge, numbers
/// the results after them, and returns how many there are.
int SpanningForest::merge_components(std::span<const WeightedEdge> edges, int first, int count) {
  const int end = first + count;
  for (int component = first; component < end; ++component) {
    const std::uint64_t key = lightest_[component];
    const auto index = static_cast<std::uint32_t>(key);
    if (key == no_edge) {
      target_[component] = component;
    } else {
      target_[component] =
          component ^ (first == 0 ? edges[index].a ^ edges[index].b : ends_[index]);
    }
    chosen_weight_[component] = from_ordered(static_cast<std::uint32_t>(key >> 32));
  }
  // Two components that chose each other are the core of a new one, and the lower is its root.
  int merged = 0;
  int chosen = chosen_count_;
  for (int component = first; component < end; ++component) {
    const std::uint64_t key = lightest_[component];
    if (key == no_edge) continue;
    const int other = target_[component];
    const int root =
        static_cast<int>(lightest_[other] == key) & static_cast<int>(component < other);
    target_[component] = other + root * (component - other);
    parent_[component] = end + merged;
    merged += root;
    const WeightedEdge& edge = edges[static_cast<std::uint32_t>(key)];
    chosen_[chosen] = static_cast<int>(static_cast<std::uint32_t>(key));
    chosen += 1 - root;
    degrees_[edge.a] += 1 - root;
    degrees_[edge.b] += 1 - root;
  }
  for (int component = first; component < end; ++component) {
    int root = target_[target_[target_[component]]];
    while (target_[root] != root) root = target_[root];
    target_[component] = root;
    parent_[component] = parent_[root];
  }
  chosen_count_ = chosen;
  return merged;
}

float SpanningForest::bottleneck(int a, int b) const {
  float heaviest = std::numeric_limits<float>::lowest();
  for (; a != b; a = parent_[a], b = parent_[b]) {
    heaviest = std::max({heaviest, chosen_weight_[a], chosen_weight_[b]});
  }
  return heaviest;
}

}  // namespace sofm::search
