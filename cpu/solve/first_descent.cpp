#include "cpu/solve/first_descent.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "cpu/methods/part_sweeps.hpp"

namespace sofm::methods {
namespace {

/// Of the time, what is not kept back for the borders between blocks.
constexpr double blocks_share = 0.92;

/// Takes one block after another from a fair tour to a local optimum. After each step it knows the
/// speed better, and chooses the effort of the next by the time that the block has left.
class BlockDescent {
 public:
  /// The references must outlive this.
  BlockDescent(Run& run, bool greedy, double microseconds, search::Candidates& candidates,
               int part_size)
      : run_(run),
        greedy_(greedy),
        microseconds_(microseconds),
        candidates_(candidates),
        borders_(run, candidates, part_size),
        hurried_(run, candidates, part_size, true) {}

  void descend(int block_size, Cycle& cycle) {
    search::improve_parts(run_.problem,
                          search::Partition(run_.problem, cycle, block_size, run_.random),
                          std::bind_front(&BlockDescent::solve, this), "descent", control_.team(),
                          run_.random, control_, cycle);
    // Only about a tenth of the nodes lie on a border.
    borders_.descend(cycle, affordable_depth(10 * microseconds_per_node(run_)).depth);
    // If time is left after all, a deep descent gains more than kicks would.
    hurried_.descend(cycle, search::deep_depth);
  }

 private:
  Cycle solve(search::Subproblem& block, int turns_left, Random& random) {
    const int nodes = block.problem.city_nodes();
    double mark = control_.seconds();
    const double seconds = seconds_for_turn(until_ - mark, turns_left, control_.team());
    const double until = mark + seconds;
    const auto affordable_in = [&](double time) {
      return std::min(microseconds_, run_.speed.microseconds_in(time) / nodes);
    };
    const auto record = [&](double microseconds) {
      const double began = std::exchange(mark, control_.seconds());
      run_.speed.record(microseconds * nodes, mark - began);
    };

    Effort effort = affordable_effort(run_.problem, affordable_in(seconds));
    const search::NeighbourGraph graph = search::graph_of_points(
        run_.problem, index_, block.nodes[0], block.nodes[0] + nodes, effort.candidates.nearest,
        effort.candidates.per_quadrant, control_);
    record(effort.graph_microseconds);

    effort = affordable_effort(run_.problem, affordable_in(seconds));
    search::choose_candidates(run_.problem, graph, effort.candidates.ascent_steps, control_,
                              candidates_);
    block.take_candidates(candidates_);
    if (control_.should_stop()) return block.cycle;
    const Cycle start =
        greedy_ ? greedy_or(block.problem, block.candidates, block.cycle, alone, random, control_)
                : block.cycle;
    record(effort.rest_microseconds);

    const auto [depth, price] = affordable_depth(affordable_in(until - mark));
    const Cycle descended = borders_.search(block, start, depth, 0, random);
    record(price);
    if (depth.edges < search::deep_depth.edges) hurried_.mark(block);
    return block.problem.cost(descended) < block.problem.cost(block.cycle) ? descended
                                                                           : block.cycle;
  }

  Run& run_;
  Control& control_ = run_.control;
  bool greedy_;
  double microseconds_;
  search::Candidates& candidates_;
  PartSweeps borders_;
  PartSweeps hurried_;
  search::PointIndex index_{run_.problem.points()};
  double until_ = control_.seconds() + blocks_share * control_.seconds_left();
};

}  // namespace

Start first_descent(Run& run, double microseconds, int part_size) {
  const Problem& problem = run.problem;
  Control& control = run.control;
  const auto affordable = [&] { return std::min(microseconds, microseconds_per_node(run)); };
  const StartPlan plan = plan_start(run, run.options.init);
  const bool is_fair =
      plan.source == StartPlan::Source::map || plan.source == StartPlan::Source::given;
  if (!is_fair || !follows_curve(problem)) {
    Start start = tuned_start(run, affordable());
    PartSweeps(run, start.candidates, part_size)
        .descend(start.cycle, affordable_depth(affordable() / 2).depth);
    return start;
  }

  Start start{search::Candidates(0, 0), first_cycle(run, plan)};
  if (control.should_stop()) return start;
  const Effort effort = affordable_effort(problem, affordable());
  start.candidates = search::no_candidates(problem, effort.candidates.width);
  // Larger blocks are worth idle threads, while that takes no more than an eighth of the run.
  const auto threads = static_cast<int>(std::ceil(
      control.threads() * std::clamp(8 * effort.with_descent() / affordable(), 0.0, 1.0)));
  const int block_size =
      search::nodes_per_block(problem, effort.candidates.largest_block, std::max(threads, 1));
  BlockDescent(run, plan.greedy, microseconds, start.candidates, part_size)
      .descend(block_size, start.cycle);
  return start;
}

}  // namespace sofm::methods
