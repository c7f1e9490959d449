#include "solvers/problem.hpp"

#include <algorithm>

#include "model/limits.hpp"
#include "solvers/bounds.hpp"
#include "solvers/steps.hpp"

namespace efce {
namespace {

/// A wire and its value at the blueprint. Without a wire it is 0 for every plan.
struct Signal {
  Wire wire = kNoIndex;
  double blueprint = 0;
};

/// Writes forms term by term, and keeps track of their values at the blueprint.
class Wiring final : public StepVisitor {
 public:
  Wiring(const Region& subgame, std::span<const double> blueprint, Scale scale)
      : blueprint_(blueprint), scale_(scale), entry_wires_(subgame.layout.own_entries()) {
    const std::size_t entries = blueprint.size();
    circuit_.reserve_gates(entries);
    circuit_.terms.items.reserve(3 * entries);
    circuit_.terms.starts.reserve(2 * entries);
    circuit_.entries.reserve(entries);
    circuit_.add_gate(Gate::kConstant, 1);
    for_each_step(subgame, *this);
  }

  void add(Signal signal, double weight = 1) {
    if (signal.wire == kNoIndex) return;
    circuit_.terms.items.push_back({signal.wire, weight});
    value_ += weight * signal.blueprint;
  }

  void add_payoff(Entry entry, double payoff) {
    if (payoff != 0) add_entry(entry, payoff * scale_.payoff);
  }

  /// Ends a form that is one of the choices of a maximum. One empty form stands for all.
  void end_choice() {
    const bool is_empty = circuit_.terms.items.size() == circuit_.terms.starts.back();
    if (!is_empty) circuit_.terms.close();
    has_empty_choice_ = has_empty_choice_ || is_empty;
    best_ = std::max(best_, std::exchange(value_, 0));
  }

  Signal end_max() {
    const double best = std::exchange(best_, -kInfinity);
    const bool has_empty_choice = std::exchange(has_empty_choice_, false);
    if (circuit_.terms.size() == circuit_.form_count()) return {};
    if (has_empty_choice) circuit_.terms.close();
    limits::check_region(std::ssize(circuit_.terms.items), 4 * limits::kRegionEntries, "terms");
    const bool has_choice = circuit_.terms.size() > circuit_.form_count() + 1;
    return {circuit_.add_gate(has_choice ? Gate::kMax : Gate::kSum, 1), best};
  }

  Signal end_sum() {
    end_choice();
    return end_max();
  }

  /// The open form's value at the blueprint.
  [[nodiscard]] double blueprint_value() const { return value_; }
  [[nodiscard]] double scaled(double value) const {
    return value * scale_.probability * scale_.payoff;
  }

  void end_at_most(double bound) {
    if (bound != 0) circuit_.terms.items.push_back({0, -bound});
    end(Gate::kConstraint, 0);
  }

  BuiltCircuit end_objective() {
    const double welfare = value_;
    end(Gate::kObjective, 0);
    return {std::move(circuit_), welfare};
  }

 private:
  void split(Entry whole, Actions parts) override {
    add_entry(whole, 1);
    const Wire first = end(parts.count > 1 ? Gate::kSplit : Gate::kSum, parts.count);
    for (const auto action : indices(parts.count)) {
      entry_wires_[parts[action]] = first + action;
      if (parts.count > 1) circuit_.entries.push_back(parts[action]);
    }
  }

  void sum(Entry whole, Actions parts) override {
    for (const auto action : indices(parts.count)) add_entry(parts[action], 1);
    entry_wires_[whole] = end(Gate::kSum, 1);
  }

  void add_entry(Entry entry, double weight) {
    const double value = blueprint_[entry] * scale_.probability;
    if (entry < entry_wires_.size()) {
      add({entry_wires_[entry], value}, weight);
    } else if (value != 0) {
      add({0, 1}, weight * value);
    }
  }

  Wire end(Gate gate, std::uint32_t wires) {
    value_ = 0;
    circuit_.terms.close();
    return circuit_.add_gate(gate, wires);
  }

  std::span<const double> blueprint_;
  Scale scale_;
  std::vector<Wire> entry_wires_;
  Circuit circuit_;
  double value_ = 0;
  double best_ = -kInfinity;
  bool has_empty_choice_ = false;
};

/// Payoffs that all lie far from 0 make every value a small difference of large ones, on which
/// first-order methods crawl. Taking a constant off them changes neither a trigger's gain nor a
/// pooled port's bound. It would change the bound on a single head, whose reach is not fixed.
double payoff_offset(const Problem& problem) {
  double least = kInfinity;
  double most = -kInfinity;
  for (const Leaf& leaf : problem.subgame.leaves) {
    least = std::min({least, leaf.payoffs[0], leaf.payoffs[1]});
    most = std::max({most, leaf.payoffs[0], leaf.payoffs[1]});
  }
  const double nearest = std::clamp(0.0, least, most);
  return std::abs(nearest) > problem.payoff_scale ? nearest : 0;
}

/// Adds the constraints that keep one player obedient.
class Incentives {
 public:
  Incentives(const Problem& problem, Player player, std::span<const Entry> leaf_entries,
             Wiring& wiring)
      : problem_(problem),
        region_(problem.subgame),
        tree_(region_.trees[player]),
        player_(player),
        offset_(problem.bounds == Bounds::kPooled ? payoff_offset(problem) : 0),
        leaf_entries_(leaf_entries),
        wiring_(wiring),
        rows_(region_, player),
        obey_(tree_.sequences().size()) {}

  void add_all() {
    for (const Sequence sequence : tree_.sequences().reversed()) {
      if (!tree_.owns(sequence)) {
        add_floors(sequence);
        continue;
      }
      add_obedient_leaves(sequence);
      for (const Infoset child : tree_.children(sequence)) add_obedience(child);
      obey_[sequence] = wiring_.end_sum();
    }
    for (const Infoset top : tree_.infosets()) {
      if (tree_[top].actions < 2) continue;
      wire_best_deviations(top);
      if (tree_[top].own) {
        for (const auto advice : indices(tree_[top].actions)) add_budget(advice);
      } else {
        for (const Sequence sequence : tree_.sequences_from(top)) add_ceilings(sequence);
      }
    }
  }

 private:
  void add_obedient_leaves(Sequence sequence) {
    for (const auto leaf : region_.leaves_by_sequence[player_][sequence]) {
      wiring_.add_payoff(leaf_entries_[leaf], region_.leaves[leaf].payoffs[player_] - offset_);
    }
  }

  void add_obedience(Infoset infoset) {
    for (const Sequence sequence : tree_[infoset].sequences()) wiring_.add(obey_[sequence]);
  }

  void add_deviant_leaves(Sequence sequence, std::uint32_t advice) {
    for (const auto index : region_.leaves_by_sequence[player_][sequence]) {
      const Leaf& leaf = region_.leaves[index];
      if (leaf.payoffs[player_] == offset_) continue;
      wiring_.add_payoff(rows_.against(leaf.sequences[1 - player_]).at(advice, 0),
                         leaf.payoffs[player_] - offset_);
    }
  }

  /// The value of an infoset to a player who was advised `advice` at `top_` and disobeyed.
  Signal& deviation(Infoset infoset, std::uint32_t advice) {
    return deviations_[std::size_t{infoset - top_} * tree_[top_].actions + advice];
  }

  Signal best_deviation(Infoset infoset, std::uint32_t advice) {
    for (const Sequence sequence : tree_[infoset].sequences()) {
      if (sequence == tree_[top_].sequence(advice)) continue;
      add_deviant_leaves(sequence, advice);
      for (const Infoset child : tree_.children(sequence)) wiring_.add(deviation(child, advice));
      wiring_.end_choice();
    }
    return wiring_.end_max();
  }

  void wire_best_deviations(Infoset top) {
    top_ = top;
    rows_.turn_to(top);
    deviations_.assign(std::size_t{tree_[top].end - top} * tree_[top].actions, {});
    for (const Infoset infoset : tree_.infosets_below(top).reversed()) {
      if (!tree_[infoset].own) continue;
      for (const auto advice : indices(tree_[top].actions)) {
        if (tree_.infosets_below(tree_[top].sequence(advice)).contains(infoset)) continue;
        deviation(infoset, advice) = best_deviation(infoset, advice);
      }
    }
  }

  /// A trigger inside the subgame may gain no more than its budget.
  void add_budget(std::uint32_t advice) {
    wiring_.add(best_deviation(top_, advice));
    wiring_.add(obey_[tree_[top_].sequence(advice)], -1);
    const double gain = problem_.whole_game ? 0 : wiring_.blueprint_value();
    wiring_.end_at_most(problem_.bounds == Bounds::kPooled ? std::max(0.0, gain) : gain);
  }

  /// Obeying may fall by no more than its share of slack at each port.
  void add_floors(Sequence sequence) {
    const double slack = problem_.slack[problem_.slots.of(player_, in_trunk(sequence))];
    if (slack == kInfinity) return;
    for (const Port& port : list_ports(region_, player_, sequence, problem_.bounds)) {
      if (port.has_loose_leaves) add_obedient_leaves(sequence);
      for (const Infoset head : port.heads) add_obedience(head);
      wiring_.add(wiring_.end_sum(), -1);
      wiring_.end_at_most(wiring_.blueprint_value() + wiring_.scaled(slack));
    }
  }

  /// Deviating at `top_` may rise by no more than its share of slack at each port.
  void add_ceilings(Sequence sequence) {
    if (tree_.owns(sequence)) return;
    for (const Port& port : list_ports(region_, player_, sequence, problem_.bounds)) {
      for (const auto advice : indices(tree_[top_].actions)) {
        const double slack = problem_.slack[problem_.slots.of(
            player_, in_trunk(sequence), in_trunk(tree_[top_].sequence(advice)))];
        if (slack == kInfinity) continue;
        if (port.has_loose_leaves) add_deviant_leaves(sequence, advice);
        for (const Infoset head : port.heads) wiring_.add(deviation(head, advice));
        wiring_.end_at_most(wiring_.blueprint_value() + wiring_.scaled(slack));
      }
    }
  }

  [[nodiscard]] Sequence in_trunk(Sequence sequence) const {
    return problem_.slots.in_trunk(region_, player_, sequence);
  }

  const Problem& problem_;
  const Region& region_;
  const SequenceTree& tree_;
  Player player_;
  double offset_;
  std::span<const Entry> leaf_entries_;
  Wiring& wiring_;
  Rows rows_;
  std::vector<Signal> obey_;
  /// The infoset whose triggers are being wired.
  Infoset top_;
  std::vector<Signal> deviations_;
};

}  // namespace

BuiltCircuit build_circuit(const Problem& problem, std::span<const double> blueprint, Scale scale) {
  const Region& subgame = problem.subgame;
  std::vector<Entry> leaf_entries;
  leaf_entries.reserve(subgame.leaves.size());
  for (const Leaf& leaf : subgame.leaves) leaf_entries.push_back(subgame.entry(leaf.sequences));

  Wiring wiring(subgame, blueprint, scale);
  for (const Player player : {0, 1}) Incentives(problem, player, leaf_entries, wiring).add_all();
  const double offset = payoff_offset(problem);
  if (offset != 0) wiring.add({0, 1}, wiring.scaled(2 * offset * problem.reach));
  for (const auto leaf : indices(leaf_entries.size())) {
    const auto& payoffs = subgame.leaves[leaf].payoffs;
    wiring.add_payoff(leaf_entries[leaf], (payoffs[0] - offset) + (payoffs[1] - offset));
  }
  return wiring.end_objective();
}

}  // namespace efce
