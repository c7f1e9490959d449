// A subgame's plan as a lottery over products of the players' own strategies. Entries alone cannot
// show that a diagram's table is a true plan, and a mixture that adds up to the table proves it.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "base/archive.hpp"
#include "base/normalise.hpp"
#include "base/sparse_matrix.hpp"
#include "model/decomposition/region.hpp"
#include "model/plan/consistency.hpp"

namespace efce {

/// A *continuation* is a player's strategy in a subgame, whatever the trunk has advised. It has a
/// number for each sequence: the product of the probabilities of its actions in the subgame, which
/// is 1 for a borrowed sequence. Where the trunk has no decision it is a whole strategy.
using Continuation = std::vector<double>;

/// A *product* is a continuation for each player. They play independently of each other, and of
/// the trunk's advice, which is the blueprint's.
struct Mixture {
  /// The probability of following the blueprint, and that of each product.
  double blueprint_weight = 0;
  std::vector<double> weights;
  /// For each player, a row for each product with its own sequences that are not 0. The list may be
  /// empty while there is no product.
  ByPlayer<SparseMatrix<Sequence>> strategies;

  /// Whether there is no mixture at all.
  [[nodiscard]] bool empty() const { return blueprint_weight == 0 && weights.empty(); }

  void add(const Region& subgame, double weight, const ByPlayer<Continuation>& product);
  [[nodiscard]] ByPlayer<Continuation> product(const Region& subgame, std::size_t index) const;

  /// Makes this `factor` times itself, plus the rest times the blueprint.
  void mix_with_blueprint(double factor);

  void transfer(Archive& archive) {
    std::size_t players = strategies.size();
    archive(blueprint_weight, weights, players);
    strategies.resize(players);
    for (auto& rows : strategies) archive(rows.starts, rows.items);
  }
};

/// The product of each player's number for their sequence in the situation.
inline double product_at(Situation situation, const ByPlayer<std::vector<double>>& numbers) {
  double product = 1;
  for (const auto player : indices(situation.size())) product *= numbers[player][situation[player]];
  return product;
}

/// Whether the subgame borrows no infoset, so that its continuations are whole strategies.
inline bool starts_the_game(const Region& subgame) {
  return subgame.layout.own_entries() + 1 == subgame.layout.entries();
}

/// The continuation that is 1 at each borrowed sequence, and 0 at all others.
Continuation empty_continuation(const SequenceTree& tree);

/// The continuation that plays each action in proportion to `amount(sequence)`. Negative amounts
/// count as 0, and an infoset whose amounts are all 0 is even.
template <typename Amount>
Continuation continuation_from(const SequenceTree& tree, const Amount& amount) {
  Continuation continuation = empty_continuation(tree);
  for (const Infoset infoset : tree.infosets()) {
    if (!tree[infoset].own) continue;
    normalise_or_even(
        tree[infoset].sequences(),
        [&](Sequence sequence) { return std::max(0.0, amount(sequence)); },
        [&](Sequence sequence, double share) {
          continuation[sequence] = share * continuation[tree[infoset].parent];
        });
  }
  return continuation;
}

/// What each player does in a table, without the correlation.
ByPlayer<Continuation> marginals_of(const Region& subgame, std::span<const double> table);

/// For each sequence of each player, the blueprint's probability of its actions in the trunk.
ByPlayer<std::vector<double>> trunk_odds(const Region& subgame, std::span<const double> blueprint);

/// The own and borrowed entries of the mixture's plan.
Table table_of(const Region& subgame, const Mixture& mixture, std::span<const double> blueprint);

/// What keeps a mixture from being a lottery over the subgame's strategies, or an empty text. The
/// functions above take only mixtures without a flaw.
std::string find_flaw(const Region& subgame, const Mixture& mixture);

/// Checks that the mixture has no flaw, and that it adds up to the table.
Inconsistency worst_mismatch(const Region& subgame, const Mixture& mixture,
                             std::span<const double> blueprint, std::span<const double> table);

}  // namespace efce
