#include "solvers/spaces/diagram_size.hpp"

#include <algorithm>

#include "base/stop_point.hpp"
#include "solvers/spaces/advised_situations.hpp"
#include "solvers/spaces/diagram_walk.hpp"

namespace efce {
namespace {

constexpr std::int64_t kCapGrowth = 8;

/// Counting this many flows takes no longer than setting out to.
std::int64_t short_count(const Region& subgame) {
  return std::max<std::int64_t>(10'000, 2 * std::int64_t{subgame.layout.entries()});
}

class FlowCounter {
 public:
  /// `situations` is null for a layout of pairs.
  FlowCounter(SplitOrder order, std::int64_t most_flows, AdvisedSituations* situations)
      : most_flows_(most_flows), size_{.order = order}, situations_(situations) {}

  bool enter(const Frontier& frontier, const Frontier::State& state) {
    const Frontier::Id infoset = state.infoset;
    const InfosetRecord& record = frontier.record(infoset);
    size_.flows += record.actions;
    if (record.own) size_.terms += std::int64_t{record.actions} * count_targets(frontier, infoset);
    return size_.flows <= most_flows_;
  }
  void link(std::uint32_t /*from*/, std::uint32_t /*action*/, std::uint32_t /*to*/) {
    ++size_.terms;
  }
  void leave(std::uint32_t /*state*/) {}

  [[nodiscard]] DiagramSize size() const { return size_; }

 private:
  /// How many entries each of a state's flows adds to. Situations take long to find, so past the
  /// first states they are counted at a sample, each of which stands for the states around it. The
  /// more of them a flow has had so far, the thinner the sample gets.
  std::int64_t count_targets(const Frontier& frontier, Frontier::Id infoset) {
    if (situations_ == nullptr) return frontier.count_advised(infoset);
    constexpr std::uint64_t kStatesForAStep = 1024;
    const std::uint64_t longest = std::max<std::int64_t>(64, size_.terms / size_.flows);
    const std::uint64_t step = std::min(1 + ++states_ / kStatesForAStep, longest);
    if (extend_key(0, states_) % step != 0) return 0;
    situations_->select(frontier, infoset);
    return static_cast<std::int64_t>(step *
                                     situations_->find(frontier.record(infoset).first).size());
  }

  std::int64_t most_flows_;
  DiagramSize size_;
  AdvisedSituations* situations_;
  std::uint64_t states_ = 0;
};

/// Draws all advice evenly, and adds up each state's flows times the combinations of the advice
/// that it keeps. A draw passes through a state no more often than it draws that advice, so the
/// mean of this sum is at most the number of flows. The draw ends once the sum passes `enough`.
double draw_estimate(const Region& subgame, SplitOrder order, Key seed, double enough) {
  Frontier frontier(subgame, order);
  double sum = 0;
  for (std::uint32_t state = 0; state < frontier.states().size() && sum <= enough; ++state) {
    stop_point();
    const std::uint32_t actions = frontier.record(frontier.states()[state].infoset).actions;
    sum += actions * frontier.advice_combinations(frontier.states()[state]);
    frontier.advise(state, extend_key(seed, state) % actions);
  }
  return sum;
}

/// Asks of each of 100 groups of draws that its mean is a quarter above `flows`. By Markov's
/// inequality, that is wrong about a diagram with a probability below 1.25^-100, or 10^-9.
bool is_surely_larger(const Region& subgame, SplitOrder order, std::int64_t flows) {
  constexpr Key kGroups = 100;
  constexpr Key kDraws = 64;
  const double wanted = kDraws * 1.25 * static_cast<double>(flows);
  for (Key group = 0; group < kGroups; ++group) {
    double sum = 0;
    for (Key draw = 0; sum <= wanted; ++draw) {
      // A group whose first draws fall far short is given up, which spares a small diagram the
      // rest.
      if (draw == kDraws || (draw >= 4 && sum < wanted / 500)) return false;
      sum += draw_estimate(subgame, order, group * kDraws + draw, wanted - sum);
    }
  }
  return true;
}

std::optional<DiagramSize> count_in_order(const Region& subgame, Diagram::Scope scope,
                                          SplitOrder order, std::int64_t most_flows,
                                          AdvisedSituations* situations) {
  FlowCounter counter(order, most_flows, situations);
  // A draw goes on past the opening's entrances, and a short count is quicker than the draws.
  const bool draws = scope != Diagram::Scope::kOpening && most_flows > short_count(subgame);
  if (draws && is_surely_larger(subgame, order, most_flows)) return {};
  if (!walk_diagram(subgame, scope, order, counter)) return {};
  return counter.size();
}

}  // namespace

std::optional<DiagramSize> measure_diagram(const Region& subgame, std::int64_t most_flows,
                                           Diagram::Scope scope) {
  std::optional<AdvisedSituations> situations;
  if (const SituationLayout* layout = subgame.layout.situations())
    situations.emplace(subgame, *layout, indices<Entry>(layout->own_entries()));
  const auto count = [&](SplitOrder order, std::int64_t cap) {
    return count_in_order(subgame, scope, order, std::min(cap, most_flows),
                          situations ? &*situations : nullptr);
  };
  // The opening splits only the trunk's infosets, for which the orders agree.
  if (scope == Diagram::Scope::kOpening) return count(SplitOrder::kShallowest, most_flows);
  if (const auto size = count(SplitOrder::kShallowest, Diagram::few_flows(subgame))) return size;
  // The cap rises in steps, so that a huge diagram in one order costs little if the other is small.
  for (std::int64_t cap = short_count(subgame);; cap *= kCapGrowth) {
    if (2 * cap > most_flows) cap = most_flows;
    const auto fewest = count(SplitOrder::kFewestCombinations, cap);
    const auto shallowest = count(SplitOrder::kShallowest, fewest ? fewest->flows : cap);
    if (shallowest || fewest || cap >= most_flows) return shallowest ? shallowest : fewest;
  }
}

}  // namespace efce
