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
      if (!tree_.owns(sequence)) {
        add_floors(sequence);
        continue;
      }
      add_obedient_leaves(sequence);
      for (const Infoset child : tree_.children(sequence)) add_obedience(child);
      obey_[sequence] = builder_.end_sum();
    }
    for (const Infoset top : tree_.infosets()) {
      if (tree_[top].actions < 2) continue;
      add_best_deviations(top);
      if (tree_[top].own) {
        for (const auto advice : indices(tree_[top].actions)) add_budget(advice);
      } else {
        for (const Sequence sequence : tree_.sequences_from(top)) add_ceilings(sequence);
      }
    }
  }

 private:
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

  void add_deviant_leaves(Sequence sequence, std::uint32_t advice) {
    for (const auto index : region_.leaves_by_sequence[player_][sequence]) {
      const Leaf& leaf = region_.leaves[index];
      if (payoff_of(leaf) == 0) continue;
      builder_.add_payoff(rows_.against(leaf.sequences[1 - player_]).at(advice, 0),
                          payoff_of(leaf));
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
      for (const Infoset child : tree_.children(sequence)) builder_.add(deviation(child, advice));
      builder_.end_choice();
    }
    return builder_.end_max();
  }

  void add_best_deviations(Infoset top) {
    top_ = top;
    rows_.select(top);
    deviations_.assign(std::size_t{tree_[top].end - top} * tree_[top].actions, {});
    for (const Infoset infoset : tree_.infosets_below(top).reversed()) {
      if (!tree_[infoset].own) continue;
      for (const auto advice : indices(tree_[top].actions)) {
        if (tree_.infosets_below(tree_[top].sequence(advice)).contains(infoset)) continue;
        deviation(infoset, advice) = best_deviation(infoset, advice);
      }
    }
  }

  /// (A): the gain of the trigger `advice` at `top_` is at most its budget.
  void add_budget(std::uint32_t advice) {
    builder_.add(best_deviation(top_, advice));
    builder_.add(obey_[tree_[top_].sequence(advice)], -1);
    const double gain = seeks_equilibrium(problem_.mode) ? 0 : builder_.blueprint_value();
    builder_.end_at_most(problem_.bounds == BoundsKind::kPooled ? std::max(0.0, gain) : gain);
  }

  /// (B): at each port of a trunk sequence, obeying is worth at least the blueprint's value less
  /// the port's slack.
  void add_floors(Sequence sequence) {
    const double slack = problem_.slack[problem_.slots.of(player_, in_trunk(sequence))];
    if (slack == kInfinity) return;
    for (const Port& port : list_ports(region_, player_, sequence, problem_.bounds)) {
      if (port.has_loose_leaves) add_obedient_leaves(sequence);
      for (const Infoset head : port.heads) add_obedience(head);
      builder_.add(builder_.end_sum(), -1);
      builder_.end_at_most(builder_.blueprint_value() + builder_.scaled(slack));
    }
  }

  /// (C): at each such port, and for each advice at `top_` whose disobeying can lead there,
  /// deviating is worth at most the blueprint's value plus the port's slack.
  void add_ceilings(Sequence sequence) {
    if (tree_.owns(sequence)) return;
    for (const Port& port : list_ports(region_, player_, sequence, problem_.bounds)) {
      for (const auto advice : indices(tree_[top_].actions)) {
        const double slack = problem_.slack[problem_.slots.of(
            player_, in_trunk(sequence), in_trunk(tree_[top_].sequence(advice)))];
        if (slack == kInfinity) continue;
        if (port.has_loose_leaves) add_deviant_leaves(sequence, advice);
        for (const Infoset head : port.heads) builder_.add(deviation(head, advice));
        builder_.end_at_most(builder_.blueprint_value() + builder_.scaled(slack));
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
  CircuitBuilder& builder_;
  RowFinder rows_;
  /// By sequence.
  std::vector<Signal> obey_;
  /// The infoset whose triggers are being added.
  Infoset top_;
  /// By infoset from `top_` on, and then by the advice at `top_`.
  std::vector<Signal> deviations_;
};

}  // namespace

void add_incentives(const Problem& problem, Player player, double offset,
                    std::span<const Entry> leaf_entries, CircuitBuilder& builder) {
  Incentives(problem, player, offset, leaf_entries, builder).add_all();
}

}  // namespace efce
