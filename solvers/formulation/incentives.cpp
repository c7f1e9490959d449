#include "solvers/formulation/incentives.hpp"

#include <algorithm>
#include <map>

#include "base/stop_point.hpp"
#include "model/decomposition/row_finder.hpp"
#include "solvers/formulation/payoff_matrix.hpp"
#include "solvers/formulation/safety_bounds.hpp"

namespace efce {
namespace {

class Incentives {
 public:
  Incentives(const Problem& problem, Player player, double offset, const TrunkPorts* ports,
             std::span<const Entry> leaf_entries, CircuitBuilder& builder)
      : problem_(problem),
        region_(problem.subgame),
        tree_(region_.trees[player]),
        player_(player),
        kinds_(problem.slots.triggers(player)),
        offset_(offset),
        ports_(ports),
        leaf_entries_(leaf_entries),
        builder_(builder),
        rows_(region_, player),
        obey_(tree_.sequences().size()) {}

  void add_all() {
    if (problem_.allows_dense_gates) add_matrices();
    for (const Sequence sequence : tree_.sequences().reversed()) {
      stop_point();
      if (!answers_for(tree_.infoset_of(sequence))) {
        bound_obeying(sequence);
        continue;
      }
      add_obedient_leaves(sequence);
      if (has_ports(sequence)) add_slot(problem_.slots.of(player_, sequence), 1);
      for (const Infoset child : tree_.children(sequence)) add_obedience(child);
      obey_[sequence] = builder_.end_sum();
    }
    for (const Infoset top : tree_.infosets()) {
      triggers_ = triggers_at(kinds_, tree_, top);
      if (triggers_.empty()) continue;
      add_best_deviations(top);
      if (answers_for(top)) {
        for (const Trigger& trigger : triggers_) add_budget(trigger);
      } else {
        for (const Sequence sequence : tree_.sequences_from(top)) bound_deviating(sequence);
      }
    }
    if (const PayoffFloor* floor = find_floor()) add_floor(*floor);
  }

 private:
  /// A matrix of the circuit, and its columns.
  struct PayoffMatrix {
    std::uint32_t number = 0;
    MatrixColumns columns;
  };

  /// Whether the infoset's triggers are the subgame's own.
  [[nodiscard]] bool answers_for(Infoset infoset) const {
    if (infoset != kDummyInfoset || problem_.is_piece) return tree_[infoset].own;
    return seeks_equilibrium(problem_.mode) && kinds_.before_game;
  }

  /// Whether the sequence is one of the trunk itself that runs into subgames.
  [[nodiscard]] bool has_ports(Sequence sequence) const {
    return ports_ != nullptr && ports_->counts[problem_.slots.of(player_, sequence)] > 0;
  }

  void add_slot(std::size_t slot, double sign) {
    builder_.add_entry(Entry(ports_->first_slot + slot), sign);
  }

  [[nodiscard]] double payoff_of(const Leaf& leaf) const {
    return leaf.chance * (region_.payoff_at(leaf, player_) - offset_);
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
      const Leaf leaf = region_.leaves[index];
      if (payoff_of(leaf) == 0) continue;
      builder_.add_payoff(rows_.against(leaf.sequences)[trigger.index], payoff_of(leaf));
    }
  }

  void add_matrices() {
    for (const Infoset infoset : tree_.infosets()) {
      MatrixColumns columns(region_, player_, infoset, kinds_);
      if (columns.size() == 0) continue;
      const std::size_t rows = tree_[infoset].actions;
      DenseMatrix payoffs{tree_[infoset].actions, std::vector<double>(rows * columns.size())};
      for (const Sequence sequence : tree_[infoset].sequences()) {
        for (const auto index : region_.leaves_by_sequence[player_][sequence]) {
          payoffs.cells[columns.column_of(index) * rows + tree_.action_of(sequence)] +=
              payoff_of(region_.leaves[index]);
        }
      }
      matrices_.emplace(infoset,
                        PayoffMatrix{builder_.add_matrix(std::move(payoffs)), std::move(columns)});
    }
  }

  /// What `add_deviant_leaves` would add for each of the infoset's actions, if it has a matrix.
  std::vector<Signal> multiply_leaves(Infoset infoset, const Trigger& trigger) {
    const auto found = matrices_.find(infoset);
    if (found == matrices_.end()) return {};
    std::vector<Entry> entries;
    const auto& [number, columns] = found->second;
    for (const auto column : indices(columns.size()))
      entries.push_back(rows_.against(columns[column])[trigger.index]);
    return builder_.multiply(number, entries);
  }

  /// The value of an infoset to a player who left at the trigger.
  Signal& deviation(Infoset infoset, const Trigger& trigger) {
    return deviations_[(infoset - trigger.infoset) * triggers_.size() + trigger.index];
  }

  Signal best_deviation(Infoset infoset, const Trigger& trigger) {
    const std::vector<Signal> leaves = multiply_leaves(infoset, trigger);
    for (const Sequence sequence : tree_[infoset].sequences()) {
      stop_point();
      if (!trigger.allows(sequence)) continue;
      if (leaves.empty()) {
        add_deviant_leaves(sequence, trigger);
      } else {
        builder_.add(leaves[tree_.action_of(sequence)]);
      }
      if (has_ports(sequence)) add_slot(problem_.slots.of(player_, sequence, trigger), -1);
      for (const Infoset child : tree_.children(sequence)) builder_.add(deviation(child, trigger));
      builder_.end_choice();
    }
    return builder_.end_max();
  }

  void add_best_deviations(Infoset top) {
    select_rows(rows_, triggers_);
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
    double gain = builder_.blueprint_value();
    if (ports_ != nullptr) gain = builder_.scaled(ports_->gains[player_][trigger.id]);
    if (seeks_equilibrium(problem_.mode)) gain = 0;
    builder_.end_at_most(problem_.bounds == BoundsKind::kPooled ? std::max(0.0, gain) : gain);
  }

  /// The open form may rise from the blueprint's value by the slack of this slot. In a joint run it
  /// is taken off the slot's junction instead, which is then only ever wanted higher.
  void end_port(std::size_t slot) {
    if (problem_.is_piece) return builder_.end_output(slot, -1);
    builder_.end_at_most(builder_.blueprint_value() + builder_.scaled(problem_.slack[slot]));
  }

  /// (B): at each port of a trunk sequence, obeying is worth at least the blueprint's value less
  /// the port's slack.
  void bound_obeying(Sequence sequence) {
    const std::size_t slot = problem_.slots.of(region_, player_, sequence);
    // The floor of a joint run reads every port, even one that no trigger does.
    const bool has_joint_floor = problem_.is_piece && find_floor() != nullptr;
    if (problem_.slack[slot] == kInfinity && !has_joint_floor) return;
    for (const Port& port : list_ports(region_, player_, sequence, problem_.bounds)) {
      if (port.has_loose_leaves) add_obedient_leaves(sequence);
      for (const Infoset head : port.heads) add_obedience(head);
      builder_.add(builder_.end_sum(), -1);
      end_port(slot);
    }
  }

  /// (C): at each port of a trunk sequence, and for each of `triggers_` from which a player can
  /// come there, deviating is worth at most the blueprint's value plus the port's slack.
  void bound_deviating(Sequence sequence) {
    if (tree_.owns(sequence)) return;
    for (const Port& port : list_ports(region_, player_, sequence, problem_.bounds)) {
      for (const Trigger& trigger : triggers_) {
        const std::size_t slot = problem_.slots.of(region_, player_, sequence, trigger);
        if (problem_.slack[slot] == kInfinity) continue;
        if (port.has_loose_leaves) add_deviant_leaves(sequence, trigger);
        for (const Infoset head : port.heads) builder_.add(deviation(head, trigger));
        end_port(slot);
      }
    }
  }

  [[nodiscard]] const PayoffFloor* find_floor() const {
    const auto found = std::ranges::find(problem_.floors, player_, &PayoffFloor::player);
    return found == problem_.floors.end() ? nullptr : &*found;
  }

  /// Adds what all of the subgame's leaves pay the player.
  void add_own_payoff() {
    if (answers_for(kDummyInfoset)) return builder_.add(obey_[kEmptySequence]);
    for (const Sequence sequence : tree_.sequences()) {
      if (tree_.owns(sequence)) continue;
      add_obedient_leaves(sequence);
      for (const Infoset child : tree_.children(sequence)) {
        if (tree_[child].own) add_obedience(child);
      }
    }
  }

  /// (D): the player's payoff is at least their floor. In a joint run, only the trunk knows all of
  /// it.
  void add_floor(const PayoffFloor& floor) {
    if (problem_.is_piece) {
      if (ports_ == nullptr) return;
      builder_.add(obey_[kEmptySequence], -1);
      return builder_.end_at_most(builder_.scaled(offset_ - floor.least));
    }
    add_own_payoff();
    builder_.add(builder_.end_sum(), -1);
    builder_.end_at_most(builder_.blueprint_value() +
                         builder_.scaled(floor.blueprint - floor.least));
  }

  const Problem& problem_;
  const Region& region_;
  const SequenceTree& tree_;
  Player player_;
  TriggerKinds kinds_;
  double offset_;
  const TrunkPorts* ports_;
  std::span<const Entry> leaf_entries_;
  CircuitBuilder& builder_;
  RowFinder rows_;
  std::map<Infoset, PayoffMatrix> matrices_;
  /// The value of obeying at each sequence.
  std::vector<Signal> obey_;
  /// The triggers that are being added, which are those of one infoset.
  std::vector<Trigger> triggers_;
  /// The values of deviating, by infoset from that of `triggers_` on, and then by trigger.
  std::vector<Signal> deviations_;
};

}  // namespace

void add_incentives_and_welfare(const Problem& problem, const IncentiveTerms& terms,
                                CircuitBuilder& builder) {
  const Region& region = problem.subgame;
  std::vector<Entry> leaf_entries;
  leaf_entries.reserve(region.leaves.size());
  for (const Leaf leaf : region.leaves) leaf_entries.push_back(region.entry(leaf.sequences));

  const Payoffs& offsets = terms.offsets;
  for (const Player player : region.players()) {
    // An offset would change the bound on a single head, whose reach is not fixed.
    const double in_bounds = problem.bounds == BoundsKind::kPooled ? offsets[player] : 0;
    Incentives(problem, player, in_bounds, terms.ports, leaf_entries, builder).add_all();
  }
  if (const double given_back = problem.weights.welfare(offsets) * terms.reach; given_back != 0)
    builder.add_constant(builder.scaled(given_back));
  for (const auto i : indices(leaf_entries.size())) {
    const Leaf leaf = region.leaves[i];
    const auto payoff = [&](Player player) {
      return region.payoff_at(leaf, player) - offsets[player];
    };
    builder.add_payoff(leaf_entries[i],
                       leaf.chance * problem.weights.welfare(region.players(), payoff));
  }
}

}  // namespace efce
