// What a plan x is worth to a player who obeys it, and to one who does not. With the player's own
// sequence first, z a leaf that the player reaches by the sequence s, and o(z) the others'
// sequences:
//
//     obey(s)       = sum_z u(z) x[s, o(z)] + sum_I sum_a obey(I, a)
//     deviate(s; t) = sum_z u(z) x[row(t), o(z)] + sum_I max_a deviate((I, a); t)
//     gain(t)       = max over t's alternatives a of deviate(a; t) - sum over obeyed s of obey(s)
//
// where I runs over the player's infosets with parent s, t is a trigger, and u(z) is the payoff,
// less `Region::offsets`, times the probability of the chance outcomes on the path to z.
#pragma once

#include <span>
#include <vector>

#include "model/decomposition/borrowed.hpp"
#include "model/decomposition/region.hpp"
#include "model/plan/trigger.hpp"

namespace efce {

/// A trunk trigger's values are sums over many subgames. This gives each such sum a slot in one
/// flat array: one for each trunk sequence, and one for each trigger with each sequence from its
/// infoset downwards.
class TrunkSlots {
 public:
  TrunkSlots(const Region& trunk, const SafetySettings& safety);

  /// Which triggers a player has, in the trunk and in its subgames, and the mediator that they are
  /// for.
  [[nodiscard]] TriggerKinds triggers(Player player) const { return kinds_[player]; }
  [[nodiscard]] MediatorKind mediator() const { return mediator_; }
  [[nodiscard]] Range<Player> players() const { return trunk_.players(); }
  [[nodiscard]] std::size_t size() const { return size_; }
  /// The sequences' slots come first.
  [[nodiscard]] std::size_t sequence_slots() const { return tables_[0].front().start; }
  [[nodiscard]] std::size_t of(Player player, Sequence sequence) const {
    return first_sequences_[player] + sequence;
  }
  [[nodiscard]] std::size_t of(Player player, Sequence sequence, const Trigger& trigger) const {
    return in_table(player, trigger.infoset, sequence, trigger.index);
  }

  /// The slots of a sequence and a trigger that a subgame borrows, as it numbers them.
  [[nodiscard]] std::size_t of(const Region& subgame, Player player, Sequence sequence) const {
    return of(player, sequence_in_trunk(trunk_, subgame, player, sequence));
  }
  [[nodiscard]] std::size_t of(const Region& subgame, Player player, Sequence sequence,
                               const Trigger& trigger) const {
    return in_table(player, subgame.trees[player][trigger.infoset].in_trunk,
                    sequence_in_trunk(trunk_, subgame, player, sequence), trigger.index);
  }

 private:
  /// The slots of one infoset's triggers, laid out as by `deviation_values`.
  struct TriggerTable {
    std::size_t start = 0;
    std::size_t triggers = 0;
  };

  [[nodiscard]] std::size_t in_table(Player player, Infoset top, Sequence sequence,
                                     std::uint32_t trigger) const;

  const Region& trunk_;
  MediatorKind mediator_;
  ByPlayer<TriggerKinds> kinds_;
  /// The slot of each player's empty sequence.
  ByPlayer<std::size_t> first_sequences_;
  /// The table of each trunk infoset's triggers.
  ByPlayer<std::vector<TriggerTable>> tables_;
  std::size_t size_ = 0;
};

/// What one subgame adds to one slot.
struct Contribution {
  std::uint64_t slot = 0;
  double value = 0;
};

void add_contributions(std::span<const Contribution> contributions, std::span<double> sums);

struct Values {
  /// The next three members are sums over the region's own leaves. Only `welfare` has the offsets
  /// in it.
  double welfare = 0;
  double centred_welfare = 0;
  double reach = 0;
  /// The payoff from obeying at each sequence and below it.
  ByPlayer<std::vector<double>> obey;
  /// How likely obedient play is to go through each sequence, and end in this region.
  ByPlayer<std::vector<double>> reached;
  /// What the best deviation gains at each trigger, by `Trigger::id`. The gain is minus infinity
  /// where there is no trigger, or a borrowed one.
  ByPlayer<std::vector<double>> gain;
  /// A subgame's contribution to the trunk's values of obeying and deviating.
  std::vector<Contribution> contributions;
};

/// Works out `Values::welfare` alone.
double welfare_of(const Region& region, std::span<const double> table,
                  const WelfareWeights& weights);

Values evaluate_subgame(const Region& subgame, std::span<const double> table,
                        const TrunkSlots& slots, const WelfareWeights& weights);

/// `sums` holds the contributions of all subgames. It is left holding the whole game's values.
Values evaluate_trunk(const Region& trunk, std::span<const double> table, const TrunkSlots& slots,
                      const WelfareWeights& weights, std::span<double> sums);

/// Adds the value of each action of the region's own infosets to its parent's, from the bottom up.
void sum_upwards(const SequenceTree& tree, std::span<double> values);

/// The sum of the values of the sequences that a trigger obeys.
double sum_obeyed(const Trigger& trigger, std::span<const double> values);

/// What deviating at one infoset's triggers is worth within a subgame. Each sequence from that
/// infoset downwards has a value for each of the triggers in turn.
std::vector<double> deviation_values(const Region& subgame, std::span<const double> table,
                                     Player player, std::span<const Trigger> triggers);

/// What a player collects who does not leave at one of an infoset's `triggers`. That is the sum,
/// over the actions that it obeys, of their total, or of the gain of their own trigger if that
/// comes later and is more.
double collected_by_staying(const Trigger& trigger, std::span<const Trigger> triggers,
                            std::span<const double> gains, std::span<const double> totals);

/// Finds for each sequence the most that a player collects below it by choosing where to disobey,
/// if doing so at a trigger yields its entry of `gains`:
///
///     total(s) = sum over the infosets I with parent s of collected(I)
///     collected(I) = the larger of the gain of any trigger before I's advice,
///                    and what staying collects
///
/// `totals` comes in with the terms of the infosets that lie in other regions.
void accumulate_totals(const SequenceTree& tree, TriggerKinds kinds, std::span<const double> gains,
                       std::span<double> totals);

/// Takes a value for each sequence, and hands those of the borrowed ones to the trunk's slots.
std::vector<Contribution> borrowed_values(const Region& subgame, const TrunkSlots& slots,
                                          const ByPlayer<std::vector<double>>& values);

/// A subgame's contribution to the trunk's totals, for all players' gains.
std::vector<Contribution> subgame_totals(const Region& subgame, const TrunkSlots& slots,
                                         const ByPlayer<std::vector<double>>& gains);

struct Totals {
  /// The total below each trunk sequence.
  std::vector<double> below;
  /// The total of the whole game, with any trigger that comes before it.
  double whole = 0;
};

/// `sums` holds the contributions of all subgames.
Totals trunk_totals(const Region& trunk, const TrunkSlots& slots, Player player,
                    std::span<const double> gains, std::span<const double> sums);

}  // namespace efce
