// The definitions of the cut, the plan and its values, followed word for word on a whole tree.
// It shares no algorithm with the product, which the tests compare with it.
#pragma once

#include <map>
#include <set>
#include <span>
#include <vector>

#include "model/decomposition/region.hpp"
#include "model/game/catalog.hpp"
#include "model/settings.hpp"

namespace efce::test {

using WholePlan = std::map<SituationName, double>;

/// Adds the region's own entries, and returns false if the plan had one of them already.
bool add_entries(WholePlan& plan, const Region& region, std::span<const double> table);

class NaiveGame {
 public:
  struct Node {
    /// The nearest decision node above it.
    int parent = -1;
    int depth = 0;
    SituationName sequences;
    /// The product of chance's probabilities on the way to it.
    double chance = 1;
    Player player = 0;
    /// Its number, or 0 at a leaf.
    std::int64_t infoset = 0;
    Payoffs payoffs{};
  };
  /// By infoset number: the subgame, or `kInTrunk`.
  using Owners = ByPlayer<std::map<std::int64_t, std::int64_t>>;
  /// By trigger: an action after its advice, an infoset with the action 0 before its advice, and
  /// the empty sequence before the game.
  using Gains = std::map<SequenceName, double>;

  NaiveGame(const Game& game, SafetySettings safety, WelfareWeights weights = {});
  explicit NaiveGame(const Game& game, Concept solution_concept = Concept::kEfce,
                     WelfareWeights weights = {})
      : NaiveGame(game, SafetySettings{.solution_concept = solution_concept}, std::move(weights)) {}

  /// Decision nodes and leaves, in depth-first order.
  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  [[nodiscard]] Range<Player> players() const { return players_of(infosets_); }
  /// Those that have an entry.
  [[nodiscard]] const std::set<SituationName>& situations() const { return situations_; }
  /// The situation in which all the other players' sequences are empty.
  [[nodiscard]] SituationName alone(Player player, SequenceName sequence) const;
  [[nodiscard]] std::vector<SequenceName> sequences(Player player, std::int64_t infoset) const;
  /// The player's infosets that have this parent.
  [[nodiscard]] std::vector<std::int64_t> children(Player player, SequenceName sequence) const;
  [[nodiscard]] Owners cut(int depth) const;

  /// The most by which an equation that the mediator needs is off, or an entry is negative.
  [[nodiscard]] double consistency_error(const WholePlan& plan) const;
  [[nodiscard]] double payoff(const WholePlan& plan, Player player) const {
    return obey(plan, player, {});
  }
  [[nodiscard]] double welfare(const WholePlan& plan) const;
  [[nodiscard]] Gains gains(const WholePlan& plan, Player player) const;
  /// Of gains, this is the exploitability.
  [[nodiscard]] double total(const Gains& gains, Player player, SequenceName from = {}) const;
  /// The sum of the players' exploitabilities.
  [[nodiscard]] double total_gain(const WholePlan& plan) const;
  /// It counts what the payoffs fall short of `floors: blueprint` by.
  [[nodiscard]] double total_excess(const WholePlan& plan, const WholePlan& blueprint) const;

 private:
  void add_nodes(State& state, Node node);
  [[nodiscard]] double at_leaves(const WholePlan& plan, Player player, SequenceName played,
                                 SequenceName advised) const;
  [[nodiscard]] double obey(const WholePlan& plan, Player player, SequenceName sequence) const;
  [[nodiscard]] double deviate(const WholePlan& plan, Player player, SequenceName sequence,
                               SequenceName trigger) const;

  struct InfosetFacts {
    SequenceName parent;
    int actions = 1;
  };
  SafetySettings safety_;
  WelfareWeights weights_;
  std::vector<Node> nodes_;
  ByPlayer<std::map<Key, std::int64_t>> numbers_;
  ByPlayer<std::map<std::int64_t, InfosetFacts>> infosets_;
  std::set<SituationName> situations_;
  /// For each situation, the players of whose forward equations it is an action.
  std::map<SituationName, std::set<Player>> movers_;
};

}  // namespace efce::test
