// What a plan x is worth to a player who obeys it, and to one who does not. With the player's own
// sequence first, z a leaf that the player reaches by the sequence s, and o(z) the opposing one:
//
//     obey(s)       = sum_z u(z) x[s, o(z)] + sum_I sum_a obey(I, a)
//     deviate(s; t) = sum_z u(z) x[t, o(z)] + sum_I max_a deviate((I, a); t)
//     gain(t)       = max over the other actions a of t's infoset of deviate(a; t), less obey(t)
//
// where I runs over the player's infosets with parent s, t is a trigger, and u(z) is the payoff
// times the probability of the chance outcomes on the path to z.
#pragma once

#include <span>
#include <vector>

#include "model/decomposition/region.hpp"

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

/// By sequence: the most that a player collects below it by choosing where to disobey, if doing so
/// at a trigger yields its entry of `gains`:
///
///     total(s) = sum over the infosets I with parent s, and their actions a, of
///                max(gain(I, a), total(I, a))
///
/// `totals` comes in with the terms of the infosets that lie in other regions.
void accumulate_totals(const SequenceTree& tree, std::span<const double> gains,
                       std::span<double> totals);

/// A subgame's part in the trunk's totals, for both players' gains.
std::vector<Contribution> subgame_totals(const Region& subgame, const TrunkSlots& slots,
                                         const PerPlayer<std::vector<double>>& gains);

/// The whole game's totals by trunk sequence. `sums` holds the parts of all subgames.
std::vector<double> trunk_totals(const Region& trunk, const TrunkSlots& slots, Player player,
                                 std::span<const double> gains, std::span<const double> sums);

}  // namespace efce
