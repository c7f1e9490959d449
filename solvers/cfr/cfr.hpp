// CFR+ with alternating updates, in sequence form: Tammelin, "Solving Large Imperfect Information
// Games Using CFR+", 2014. The players' average strategies are a blueprint. Only in a zero-sum game
// of two players must they come near an equilibrium.
#pragma once

#include <vector>

#include "base/jagged_array.hpp"
#include "model/game/catalog.hpp"

namespace efce {

class Cfr {
 public:
  /// Walks the game for its leaves. Throws `InputError` if that would take over `most_bytes`.
  Cfr(const Game& game, const Catalog& catalog, std::int64_t most_bytes);

  /// How many products of strategies one iteration takes.
  [[nodiscard]] std::int64_t work() const { return std::ssize(terms_.items) + std::ssize(reach_); }
  /// Goes on for this many iterations. No bit depends on the threads, or on how calls divide the
  /// iterations.
  void iterate(std::int64_t count, int threads);
  /// The average strategies, in which iteration t counts t times.
  [[nodiscard]] Behaviour average() const;

 private:
  /// The sequences of all players are numbered together.
  struct Decision {
    std::int64_t number = 0;
    std::uint32_t parent = 0;
    Range<std::uint32_t> actions;
  };
  struct Seat {
    /// The first of these is the empty sequence.
    Range<std::uint32_t> sequences;
    /// Parents come first.
    std::vector<Decision> infosets;
    /// The runs of sequences that threads take at a time.
    std::vector<Range<std::uint32_t>> tasks;
  };

  void add_leaves(const Game& game, const Catalog& catalog, std::int64_t most_bytes);
  /// Sets each sequence's value to what its own leaves pay against the others' present strategies.
  void value_leaves(Range<std::uint32_t> sequences);
  /// Takes one step of regret matching at each of a player's infosets.
  void update(const Seat& seat, double weight);

  ByPlayer<Seat> seats_;
  /// For each sequence, the payoff of each leaf that it reaches, times the leaf's chance.
  JaggedArray<double> terms_;
  /// For each of those terms in turn, the other players' sequences at the leaf.
  std::vector<std::uint32_t> others_;
  std::int64_t iterations_ = 0;

  // These arrays are by sequence.
  std::vector<double> values_;
  std::vector<double> regrets_;
  /// The present probability of the sequence's last action, and of all its actions.
  std::vector<double> shares_;
  std::vector<double> reach_;
  std::vector<double> summed_reach_;
};

}  // namespace efce
