#include "cpu/search/candidates/ascent.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "cpu/search/candidates/clusters.hpp"

namespace sofm::search {
namespace {

/// How much the lightest edges differ around each node. Steps of this size suit a dense cluster
/// and the sparse country beside it alike.
std::vector<float> local_scales(const std::vector<WeightedEdge>& edges,
                                const std::vector<float>& penalties, const SpanningForest& forest) {
  const auto nodes = static_cast<int>(penalties.size());
  constexpr float unknown = std::numeric_limits<float>::infinity();
  constexpr int considered = 5;
  std::vector<std::array<float, considered>> lightest(
      nodes, {unknown, unknown, unknown, unknown, unknown});
  const auto penalized = [&](const WeightedEdge& edge) {
    return edge.weight + penalties[edge.a] + penalties[edge.b];
  };
  // Edges far heavier than any of the tree, such as roads that do not exist, say nothing.
  float least = unknown;
  float most = -unknown;
  for (const int index : forest.edges()) {
    if (edges[index].weight == fixed_weight) continue;
    least = std::min(least, penalized(edges[index]));
    most = std::max(most, penalized(edges[index]));
  }
  const float far_heavier = most > least ? most + 10 * (most - least) : unknown;
  for (const WeightedEdge& edge : edges) {
    if (edge.weight == fixed_weight || penalized(edge) > far_heavier) continue;
    for (const int node : {edge.a, edge.b}) {
      float heavier = penalized(edge);
      for (float& kept : lightest[node]) {
        const float lighter = std::min(kept, heavier);
        heavier = std::max(kept, heavier);
        kept = lighter;
      }
    }
  }
  std::vector<float> scales(nodes);
  for (int node = 0; node < nodes; ++node) {
    for (const float weight : lightest[node]) {
      if (weight != unknown) scales[node] = weight - lightest[node][0];
    }
  }
  std::vector<float> sorted;
  std::ranges::copy_if(scales, std::back_inserter(sorted), [](float scale) { return scale > 0; });
  if (sorted.empty()) return scales;
  const auto middle = sorted.begin() + std::ssize(sorted) / 2;
  std::ranges::nth_element(sorted, middle);
  // A pull toward the median keeps a pair of near duplicates from standing still.
  for (float& scale : scales)
    scale = scale > 0 ? scale * std::sqrt(std::sqrt(*middle / scale)) : *middle;
  return scales;
}

void add_alphas(const std::vector<WeightedEdge>& edges, const SpanningForest& forest,
                Ascent& ascent) {
  auto& [penalties, alphas] = ascent;
  for (std::size_t index = 0; index < edges.size(); ++index) {
    const auto [a, b, weight] = edges[index];
    alphas[index] += weight + penalties[a] + penalties[b] - forest.bottleneck(a, b);
  }
}

/// Takes the steps, and adds to the alphas on the way. The forest is kept up to date.
void climb(const NeighbourGraph& graph, AscentLength length, SpanningForest& forest, Ascent& ascent,
           Control& control) {
  // In units of a node's scale or a cluster's moat.
  constexpr double first_size = 0.3;
  std::vector<float>& penalties = ascent.penalties;
  const std::vector<float> scales = local_scales(graph.edges, penalties, forest);
  Clusters clusters(graph, penalties, forest, scales);
  std::vector<float> momentum(penalties.size());
  const double began = control.seconds();
  for (int step = 0, steps = length.steps; step < steps && !control.should_stop(); ++step) {
    if (const double spent = control.seconds() - began; step > 1 && spent > 0) {
      const double fitting = step * (length.until - began) / spent;
      steps = static_cast<int>(std::clamp<double>(fitting, step + 1, length.steps));
    }
    // Penalties still swing at the end, so alphas are summed over a few late trees.
    if (step >= steps / 2 && (steps - step) % std::max(steps / 8, 4) == 0)
      add_alphas(graph.edges, forest, ascent);
    const double last_size = std::min(0.03, 1.0 / steps);
    const auto size =
        static_cast<float>(first_size * std::pow(last_size / first_size, 1.0 * step / steps));
    for (std::size_t node = 0; node < penalties.size(); ++node) {
      const auto subgradient = static_cast<float>(forest.degrees()[node] - 2);
      momentum[node] = (momentum[node] + subgradient) / 2;
      penalties[node] += size * scales[node] * momentum[node];
    }
    clusters.step(forest.degrees(), size, penalties);
    forest.build(graph.edges, penalties);
  }
}

}  // namespace

Ascent ascend(const NeighbourGraph& graph, std::vector<float> penalties, AscentLength length,
              Control& control) {
  SpanningForest forest(static_cast<int>(penalties.size()));
  forest.build(graph.edges, penalties);
  Ascent ascent{std::move(penalties), std::vector<float>(graph.edges.size())};
  if (length.steps > 0) climb(graph, length, forest, ascent, control);
  add_alphas(graph.edges, forest, ascent);
  return ascent;
}

}  // namespace sofm::search
