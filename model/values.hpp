// What a plan is worth to a player who obeys it, and to one who does not.
#pragma once

#include <span>
#include <vector>

#include "model/region.hpp"

namespace efce {

/// A trunk trigger's values are sums over many subgames. This gives each such sum a slot in one
/// flat array: one for each trunk sequence, and one for each trigger with each sequence from its
/// infoset downwards.
class TrunkSlots {
 public:
  explicit TrunkSlots(const Region& trunk);

  [[nodiscard]] std::size_t size() const { return size_; }
  /// The sequences' slots come first.
  [[nodiscard]] std::size_t sequence_slots() const { return tables_[0].front(); }
  [[nodiscard]] std::size_t of(Player player, Sequence sequence) const {
    return (player == 0 ? 0 : trunk_.trees[0].sequences().size()) + sequence;
  }
  [[nodiscard]] std::size_t of(Player player, Sequence sequence, Sequence trigger) const;
  /// The trunk's index for a sequence that a subgame borrows.
  [[nodiscard]] Sequence in_trunk(const Region& subgame, Player player, Sequence sequence) const;

 private:
  const Region& trunk_;
  PerPlayer<std::vector<std::size_t>> tables_;
  std::size_t size_ = 0;
};

/// What one subgame adds to one slot.
struct Contribution {
  std::uint64_t slot = 0;
  double value = 0;
};

void add_contributions(std::span<const Contribution> contributions, std::span<double> sums);

struct Values {
  /// Over the region's own leaves.
  double welfare = 0;
  double reach = 0;
  /// By sequence: the payoff from obeying there and below.
  PerPlayer<std::vector<double>> obey;
  /// By sequence: what the best deviation gains at that trigger. Minus infinity where there is no
  /// trigger, or a borrowed one.
  PerPlayer<std::vector<double>> gain;
  /// Of a subgame: its part in the trunk's values of obeying and deviating.
  std::vector<Contribution> contributions;
};

Values evaluate_subgame(const Region& subgame, std::span<const double> table,
                        const TrunkSlots& slots);

/// `sums` holds the contributions of all subgames. It is left holding the whole game's values.
Values evaluate_trunk(const Region& trunk, std::span<const double> table, const TrunkSlots& slots,
                      std::span<double> sums);

/// What deviating at `top` is worth within a subgame. There is a row for each sequence from `top`
/// downwards, and a column for each action that the mediator may have advised there.
std::vector<double> deviation_values(const Region& subgame, std::span<const double> table,
                                     Player player, Infoset top);

/// All that the best way of disobeying collects below each sequence, when stopping at a trigger
/// yields its `prize`. `totals` comes in with what lies below in other regions.
void total_up(const SequenceTree& tree, std::span<const double> prizes, std::span<double> totals);

/// A subgame's part in the trunk's totals, for both players' prizes.
std::vector<Contribution> subgame_totals(const Region& subgame, const TrunkSlots& slots,
                                         const PerPlayer<std::vector<double>>& prizes);

/// The whole game's totals by trunk sequence. `sums` holds the parts of all subgames.
std::vector<double> trunk_totals(const Region& trunk, const TrunkSlots& slots, Player player,
                                 std::span<const double> prizes, std::span<const double> sums);

}  // namespace efce
