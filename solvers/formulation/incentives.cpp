#include "solvers/formulation/incentives.hpp"

#include <algorithm>

#include "solvers/formulation/safety_bounds.hpp"

namespace efce {
namespace {

class Incentives {
 public:
  Incentives(const Problem& problem, Player player, double offset,
             std::span<const Entry> leaf_entries, CircuitBuilder& builder)
      : problem_(problem),
        region_(problem.subgame),
        tree_(region_.trees[player]),
        player_(player),
        offset_(offset),
        leaf_entries_(leaf_entries),
        builder_(builder),
        rows_(region_, player),
        obey_(tree_.sequences().size()) {}

  void add_all() {
    for (const Sequence sequence : tree_.sequences().reversed()) {
      if (!answers_for(tree_.infoset_of(sequence))) {
        add_floors(sequence);
        continue;
      }
      add_obedient_leaves(sequence);
      for (const Infoset child : tree_.children(sequence)) add_obedience(child);
      obey_[sequence] = builder_.end_sum();
    }
    for (const Infoset top : tree_.infosets()) {
      triggers_ = triggers_at(problem_.slots.solution_concept(), tree_, top);
      if (triggers_.empty()) continue;
      add_best_deviations(top);
      if (answers_for(top)) {
        for (const Trigger& trigger : triggers_) add_budget(trigger);
      } else {
        for (const Sequence sequence : tree_.sequences_from(top)) add_ceilings(sequence);
      }
    }
  }

 private:
  /// Whether the infoset's triggers are the subgame's own.
  [[nodiscard]] bool answers_for(Infoset infoset) const {
    if (infoset != kDummyInfoset) return tree_[infoset].own;
    return must_stay_whole(problem_.mode, problem_.slots.solution_concept(), tree_);
  }

  [[nodiscard]] double payoff_of(const Leaf& leaf) const {
    return leaf.chance * (leaf.payoffs[player_] - offset_);
  }

  void add_obedient_leaves(Sequence sequence) {
    for (const auto leaf : region_.leaves_by_sequence[player_][sequence]) {
      builder_.add_payoff(leaf_entries_[leaf], payoff_of(region_.leaves[leaf]));
    }
  }

  void add_obedience(Infoset infoset) {
    for (const Sequence sequence : tree_[infoset].sequences()) builder_.add(obey_[sequence]);
  }

  void add_deviant_leaves(Sequence sequence, const Trigger& trigger) {
    for (const auto index : region_.leaves_by_sequence[player_][sequence]) {
      const Leaf& leaf = region_.leaves[index];
      if (payoff_of(leaf) == 0) continue;
      builder_.add_payoff(rows_.against(leaf.sequences[1 - player_]).at(trigger.index, 0),
                          payoff_of(leaf));
    }
  }

  /// The value of an infoset to a player who left at the trigger.
  Signal& deviation(Infoset infoset, const Trigger& trigger) {
    return deviations_[(infoset - trigger.infoset) * triggers_.size() + trigger.index];
  }

  Signal best_deviation(Infoset infoset, const Trigger& trigger) {
    for (const Sequence sequence : tree_[infoset].sequences()) {
      if (!trigger.allows(sequence)) continue;
      add_deviant_leaves(sequence, trigger);
      for (const Infoset child : tree_.children(sequence)) builder_.add(deviation(child, trigger));
      builder_.end_choice();
    }
    return builder_.end_max();
  }

  void add_best_deviations(Infoset top) {
    rows_.select(top, triggers_.front().row);
    deviations_.assign((tree_[top].end - top) * triggers_.size(), {});
    for (const Infoset infoset : tree_.infosets_below(top).reversed()) {
      if (!tree_[infoset].own) continue;
      for (const Trigger& trigger : triggers_) {
        if (trigger.excluded && tree_.infosets_below(*trigger.excluded).contains(infoset)) continue;
        deviation(infoset, trigger) = best_deviation(infoset, trigger);
      }
    }
  }

  /// (A): the trigger's gain is at most its budget.
  void add_budget(const Trigger& trigger) {
    builder_.add(best_deviation(trigger.infoset, trigger));
    for (const Sequence sequence : trigger.obeyed) builder_.add(obey_[sequence], -1);
    const double gain = seeks_equilibrium(problem_.mode) ? 0 : builder_.blueprint_value();
    builder_.end_at_most(problem_.bounds == BoundsKind::kPooled ? std::max(0.0, gain) : gain);
  }

  /// (B): at each port of a trunk sequence, obeying is worth at least the blueprint's value less
  /// the port's slack.
  void add_floors(Sequence sequence) {
    const double slack = problem_.slack[problem_.slots.of(region_, player_, sequence)];
    if (slack == kInfinity) return;
    for (const Port& port : list_ports(region_, player_, sequence, problem_.bounds)) {
      if (port.has_loose_leaves) add_obedient_leaves(sequence);
      for (const Infoset head : port.heads) add_obedience(head);
      builder_.add(builder_.end_sum(), -1);
      builder_.end_at_most(builder_.blueprint_value() + builder_.scaled(slack));
    }
  }

  /// (C): at each such port, and for each of `triggers_` from which a player can come there,
  /// deviating is worth at most the blueprint's value plus the port's slack.
  void add_ceilings(Sequence sequence) {
    if (tree_.owns(sequence)) return;
    for (const Port& port : list_ports(region_, player_, sequence, problem_.bounds)) {
      for (const Trigger& trigger : triggers_) {
        const double slack = problem_.slack[problem_.slots.of(region_, player_, sequence, trigger)];
        if (slack == kInfinity) continue;
        if (port.has_loose_leaves) add_deviant_leaves(sequence, trigger);
        for (const Infoset head : port.heads) builder_.add(deviation(head, trigger));
        builder_.end_at_most(builder_.blueprint_value() + builder_.scaled(slack));
      }
    }
  }

  const Problem& problem_;
  const Region& region_;
  const SequenceTree& tree_;
  Player player_;
  double offset_;
  std::span<const Entry> leaf_entries_;
  CircuitBuilder& builder_;
  RowFinder rows_;
  /// By sequence.
  std::vector<Signal> obey_;
  /// Those of one infoset, which are being added.
  std::vector<Trigger> triggers_;
  /// By infoset from that one on, and then by trigger.
  std::vector<Signal> deviations_;
};

}  // namespace

void add_incentives(const Problem& problem, Player player, double offset,
                    std::span<const Entry> leaf_entries, CircuitBuilder& builder) {
  Incentives(problem, player, offset, leaf_entries, builder).add_all();
}

}  // namespace efce
