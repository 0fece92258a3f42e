#include "cpu/search/candidates/candidates.hpp"

#include <cmath>

#include "cpu/base/disjoint_sets.hpp"
#include "cpu/problem/distance.hpp"
#include "cpu/search/candidates/ascent.hpp"
#include "cpu/search/construct/construct.hpp"
#include "tests/support/instances.hpp"
#include "tests/support/solving.hpp"

namespace sofm::test {
namespace {

using search::Node;
using search::WeightedEdge;

TEST(PointIndex, FindsTheNearestPoints) {
  for (const int dimensions : {1, 2, 3, 6}) {
    const Posed posed(
        Instance::from_coordinates(random_coordinates(150, dimensions, 1), dimensions));
    const Points points = posed.problem.points();
    const search::PointIndex index(points);
    for (int point = 0; point < points.count; point += 7) {
      std::vector<int> expected = identity(points.count);
      std::ranges::sort(expected, {}, [&](int other) {
        return squared_distance(points[point], points[other], dimensions);
      });
      std::vector<int> found;
      index.nearest(point, 6, found);
      EXPECT_THAT(found, testing::ElementsAreArray(&expected[1], 6));
    }
  }
}

std::vector<WeightedEdge> complete_graph(const search::Problem& problem) {
  std::vector<WeightedEdge> edges;
  for (Node a = 0; a < problem.size(); ++a) {
    for (Node b = 0; b < a; ++b)
      edges.push_back({a, b, static_cast<float>(problem.to_length(problem.cost(a, b)))});
  }
  return edges;
}

TEST(SpanningForest, AgreesWithKruskal) {
  const int nodes = 60;
  std::vector<WeightedEdge> edges = complete_graph(Posed(random_instance(nodes, 1)).problem);
  const std::vector<float> penalties(nodes, -100);
  search::SpanningForest forest(nodes);
  forest.build(edges, penalties);

  std::vector<int> ends(nodes);
  for (const int index : forest.edges()) {
    ++ends[edges[index].a];
    ++ends[edges[index].b];
  }
  EXPECT_EQ(ends, forest.degrees());

  std::ranges::sort(edges, {}, &WeightedEdge::weight);
  DisjointSets trees(nodes);
  std::vector<int> degrees(nodes);
  for (const auto& [a, b, weight] : edges) {
    const bool apart = trees.find(0) != trees.find(nodes - 1);
    if (!trees.unite(a, b)) continue;
    ++degrees[a];
    ++degrees[b];
    if (apart && trees.find(0) == trees.find(nodes - 1)) {
      EXPECT_NEAR(forest.bottleneck(0, nodes - 1), weight - 200, 1e-3);
    }
  }
  EXPECT_EQ(forest.degrees(), degrees);
}

/// The degrees in the lightest tree of all pairs, after an ascent.
std::vector<int> degrees_after(Posed& posed, int steps) {
  const int nodes = posed.problem.size();
  const search::NeighbourGraph graph{identity(nodes), nodes, complete_graph(posed.problem)};
  search::SpanningForest forest(nodes);
  forest.build(graph.edges,
               search::ascend(graph, std::vector<float>(nodes), steps, posed.control).penalties);
  return forest.degrees();
}

TEST(Ascent, MakesTheTreeMoreLikeATour) {
  Posed posed(random_instance(200, 1));
  const auto branches_after = [&](int steps) {
    return std::ranges::count_if(degrees_after(posed, steps),
                                 [](int degree) { return degree > 2; });
  };
  EXPECT_LT(2 * branches_after(100), branches_after(0));
}

TEST(Ascent, MovesAWholeClusterThatTheTreeLeavesTooOften) {
  // Five tiny clusters around a sixth, which is nearer to each than they are to each other.
  constexpr int members = 12;
  std::vector<double> coordinates = random_coordinates(6 * members, 2, 1, 1);
  for (int city = members; city < 6 * members; ++city) {
    const int cluster = city / members;
    coordinates[2 * city] += 1e4 * std::cos(2 * pi * cluster / 5);
    coordinates[2 * city + 1] += 1e4 * std::sin(2 * pi * cluster / 5);
  }
  Posed posed(Instance::from_coordinates(coordinates));
  const auto ways_out_of_the_middle = [&](int steps) {
    const std::vector<int> degrees = degrees_after(posed, steps);
    int ways = 2;
    for (Node node = 0; node < 6 * members; ++node) {
      if (posed.problem.to_length(posed.problem.cost(node, posed.reduction.to_cycle({0})[0])) < 10)
        ways += degrees[node] - 2;
    }
    return ways;
  };
  EXPECT_EQ(ways_out_of_the_middle(0), 5);
  EXPECT_LE(ways_out_of_the_middle(60), 3);
}

TEST(Candidates, BridgeClustersOfPointsAndInAMatrix) {
  std::vector<double> coordinates = random_coordinates(360, 2, 1, 1);
  const std::vector<double> centres = random_coordinates(12, 2, 2, 1e4);
  for (std::size_t index = 0; index < coordinates.size(); ++index)
    coordinates[index] += centres[index % centres.size()];
  const Instance points = Instance::from_coordinates(coordinates);
  std::vector<double> weights(360 * 360);
  for (int cell = 0; cell < 360 * 360; ++cell)
    weights[cell] = points.distance(cell / 360, cell % 360);
  for (const Instance& instance : {points, Instance::from_matrix(weights)}) {
    Posed posed(instance);
    const search::Candidates candidates = search::find_candidates(posed.problem, {}, posed.control);
    DisjointSets reachable(360);
    int components = 360;
    for (Node node = 0; node < 360; ++node) {
      for (const Node other : candidates[node])
        components -= other != search::no_node && reachable.unite(node, other) ? 1 : 0;
    }
    EXPECT_EQ(components, 1);
  }
}

TEST(Greedy, IsShortAndLeavesNoEdgeAcrossTheMap) {
  const int count = 26'000;  // Several blocks of candidates.
  Posed posed(random_instance(count, 1));
  Random random(1);
  const search::Cycle cycle =
      search::greedy_cycle(posed.problem, search::find_candidates(posed.problem, {}, posed.control),
                           {0, identity(count), posed.control.team()}, random, posed.control);
  ASSERT_TRUE(is_permutation_of(cycle, count));
  EXPECT_LT(posed.problem.to_length(posed.problem.cost(cycle)),
            1.14 * 0.7124 * 1000 * std::sqrt(count));
  const auto is_long = [&](Node a, Node b) {
    return posed.problem.to_length(posed.problem.cost(a, b)) > 330;
  };
  EXPECT_EQ(std::ranges::adjacent_find(cycle, is_long), cycle.end());
}

}  // namespace
}  // namespace sofm::test
