#include "cpu/solve/proof.hpp"

#include <algorithm>
#include <cmath>

#include <sofm/evaluate.hpp>

#include "cpu/bound/exact.hpp"
#include "cpu/bound/gap.hpp"

namespace sofm::methods {
namespace {

using bound::Allowance;
using bound::BranchAndBound;
using search::Cost;
using search::Cycle;

// Unasked, a proof is tried on this many nodes at most. It gets a share of the search's work or of
// the time limit that is lost in the noise, or else a moment that nobody notices.
constexpr int most_unasked_nodes = 1000;
constexpr double unasked_work_share = 0.04;
constexpr double unasked_time_share = 0.03;
constexpr double moment_microseconds = 1100;
/// The least work, for each node, that gives a bound worth having.
constexpr double useful_microseconds = 12;
/// Asked for without a time limit, it gets as much work as the search. If that is less, it gets
/// this while it is promising, and a tenth of it otherwise.
constexpr double asked_microseconds = 5e6;
/// Once the search has stalled, a promising proof may take this many times as long as that has.
constexpr double stalled_ratio = 8;
/// However long the time limit, the search gets its turn after this many times its own time.
constexpr double most_ratio = 50;

}  // namespace

Proof::Proof(const Instance& instance, const search::Reduction& reduction, const Options& options,
             Control& control)
    : instance_(instance), searched_(reduction), options_(options), control_(control) {}

bool Proof::prepare() {
  if (costs_) return true;
  if (needs_apart())
    apart_.emplace(instance_, options_.route, control_, search::Reduction::Duplicates::apart);
  if (reduction().problem().has_costs()) costs_.emplace(instance_, reduction());
  return costs_.has_value();
}

Cycle Proof::solve_exactly() {
  Cycle cycle = bound::shortest_cycle(bound::SafeCosts(instance_, searched_));
  if (needs_apart()) {
    settles(cycle, search::Candidates(0, 0), Stage::ended);
  } else {
    accept(cycle);
  }
  return cycle;
}

void Proof::accept(const Cycle& cycle) {
  if (!prepare()) return;
  offer(cycle);
  raise_bound(cost_);
}

bool Proof::settles(const Cycle& cycle, const search::Candidates& candidates, Stage stage) {
  search_seconds_ = control_.seconds() - seconds_;
  if ((!held_karp_ && !is_worth_beginning(stage)) || !prepare()) return false;
  offer(apart_ ? apart_->to_cycle(searched_.to_tour(cycle)) : cycle);
  if (!held_karp_) find_bound(candidates, stage);
  if (bound_ != bound::no_bound) branch(stage);
  seconds_ = control_.seconds() - search_seconds_;
  return bound_ >= enough();
}

bool Proof::is_worth_beginning(Stage stage) const {
  if (control_.should_stop()) return false;
  // Cities that are kept apart need candidates of their own.
  const double least = useful_microseconds * nodes() * (needs_apart() ? 2 : 1);
  return wants_bound(options_) ||
         (nodes() <= most_unasked_nodes && microseconds_in(allowance(stage)) >= least);
}

Allowance Proof::allowance(Stage stage) const {
  const double time_limit = control_.seconds() + control_.seconds_left();
  const double spent =
      (held_karp_ ? held_karp_->microseconds : 0) + (tree_ ? tree_->microseconds() : 0);
  Allowance allowance;
  if (wants_bound(options_)) allowance.until = search_seconds_ + time_limit / 2;
  if (std::isfinite(search_microseconds_) && wants_bound(options_)) {
    const double least = asked_microseconds / (is_promising(asked_microseconds) ? 1 : 10);
    allowance.microseconds = std::max(search_microseconds_, least) - spent;
  } else if (std::isfinite(search_microseconds_)) {
    allowance.microseconds =
        std::max(unasked_work_share * search_microseconds_, moment_microseconds) - spent;
  } else {
    if (!wants_bound(options_)) allowance.until = search_seconds_ + unasked_time_share * time_limit;
    allowance.until = std::min(allowance.until, (1 + most_ratio) * search_seconds_);
    if (stage == Stage::stalled && is_promising(1e6 * control_.seconds_left()))
      allowance.until = std::max(allowance.until, (1 + stalled_ratio) * search_seconds_);
  }
  // The first tour is seldom the best, and branching against it is largely wasted.
  if (stage == Stage::descended && held_karp_)
    allowance.microseconds = std::min(allowance.microseconds, moment_microseconds - spent);
  return allowance;
}

double Proof::microseconds_in(Allowance allowance) const {
  return std::min(allowance.microseconds, 1e6 * (allowance.until - control_.seconds()));
}

bool Proof::is_promising(double microseconds) const {
  // The guess is rough, and a search that has stalled or ended has little to lose.
  constexpr double optimism = 10;
  return !tree_ || tree_->microseconds_in_all() - tree_->microseconds() < optimism * microseconds;
}

void Proof::find_bound(const search::Candidates& candidates, Stage stage) {
  const search::Problem& problem = costs_->problem();
  // Long ascents are cheap on a few thousand nodes, but on fewer than these branching does better.
  constexpr int few_nodes = 300;
  const bool is_thorough = wants_bound(options_) && problem.size() > few_nodes;
  const int least_steps = is_thorough ? std::clamp(2'000'000 / problem.size(), 1, 800) : 0;
  const auto ascend = [&](const search::Candidates& chosen) {
    held_karp_ =
        bound::held_karp_bound(*costs_, chosen, least_steps, enough(), allowance(stage), control_);
    raise_bound(held_karp_->bound);
  };
  if (apart_) {
    ascend(search::find_candidates(problem, {}, control_));
  } else {
    ascend(candidates);
  }
}

void Proof::branch(Stage stage) {
  if (tree_) {
    tree_->offer(cycle_);
  } else {
    const int nodes = costs_->problem().size();
    if (bound_ >= enough() || nodes > BranchAndBound::most_nodes || control_.should_stop() ||
        microseconds_in(allowance(stage)) < 4 * BranchAndBound::microseconds_to_begin(nodes))
      return;
    tree_.emplace(*costs_, cycle_, held_karp_->penalties, options_.seed, control_);
  }
  for (;;) {
    offer(tree_->cycle());
    raise_bound(tree_->bound());
    Allowance next = allowance(stage);
    if (bound_ >= enough() || tree_->is_done() || microseconds_in(next) <= 0 ||
        control_.should_stop())
      return;
    // Its promise is judged anew after each such stretch.
    next.microseconds = std::min(next.microseconds, tree_->microseconds() / 8);
    tree_->advance(next, enough());
  }
}

Cost Proof::enough() const {
  const Cost proof = costs_->limit_below(cost_) + 1;
  if (!options_.gap || cost_ <= 0 || understates_length(costs_->problem(), cost_)) return proof;
  // The evaluator's length may be a little above the cost.
  const double most = static_cast<double>(cost_ + costs_->problem().size()) * (1 + 1e-12);
  return std::min(proof, static_cast<Cost>(most / (1 + *options_.gap / 100)) + 1);
}

void Proof::offer(const Cycle& cycle) {
  const Cost cost = (*costs_)(cycle);
  if (cost >= cost_) return;
  cycle_ = cycle;
  cost_ = cost;
}

void Proof::raise_bound(Cost bound) {
  if (bound <= bound_) return;
  bound_ = bound;
  control_.set_lower_bound(costs_->to_lower_bound(bound_));
}

void Proof::conclude(Tour& tour, Result& result) const {
  if (bound_ == bound::no_bound) return;
  result.lower_bound = costs_->to_lower_bound(bound_);
  const bool is_closed = bound_ > costs_->limit_below(cost_);
  // A large tour would take long to judge, after the deadline.
  if (!is_closed && !tree_ && wants_bound(options_)) return;

  Verdict verdict = evaluate(instance_, tour, options_.route);
  Tour own = reduction().to_tour(cycle_);
  if (Verdict rival = evaluate(instance_, own, options_.route); is_shorter(rival, verdict)) {
    tour = std::move(own);
    verdict = std::move(rival);
  }
  if (verdict.forbidden_edges > 0) return;
  if (is_closed && costs_->is_precise(cost_)) {
    result.lower_bound = std::max(*result.lower_bound, lower_bound_of_optimum(verdict));
    result.stop = Stop::optimal;
  } else if (!wants_bound(options_) &&
             verdict.length - *result.lower_bound > std::abs(verdict.length) / 10) {
    // A hurried bound that nobody asked for would only alarm.
    result.lower_bound.reset();
  }
}

}  // namespace sofm::methods
