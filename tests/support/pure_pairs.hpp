// Plans by their definition, as distributions over pairs of pure strategies, in linear programs
// with a variable for each pair. It shares no algorithm with the product.
#pragma once

#include <functional>
#include <set>
#include <vector>

#include "tests/support/naive_game.hpp"

namespace efce::test {

class PurePairs {
 public:
  /// How many pairs a game has, without listing them.
  static double count(const NaiveGame& game);

  explicit PurePairs(const NaiveGame& game);

  /// From now on, the trunk's advice is drawn as this product of two strategies draws it.
  void fix_trunk(const NaiveGame::Owners& owners, const WholePlan& blueprint);
  /// From now on, no trigger gains more than 0 or than it has here.
  void bound_gains(const PerPlayer<NaiveGame::Gains>& budgets);

  /// The greatest sum of the entries, each times its coefficient.
  [[nodiscard]] double maximum(const WholePlan& coefficients) const;
  [[nodiscard]] double best_welfare() const;
  /// The least sum of differences between this table's entries and those of a distribution.
  [[nodiscard]] double distance_to(const WholePlan& plan) const;

 private:
  /// The sequences that a strategy plays.
  using Strategy = std::set<SequenceName>;
  using Strategies = PerPlayer<const Strategy*>;
  /// A coefficient for each pair.
  using Form = std::vector<double>;
  struct Row {
    Form form;
    double low = 0;
    double high = 0;
  };

  /// The ways to play on from a sequence, itself included.
  [[nodiscard]] std::vector<Strategy> strategies_from(Player player, SequenceName sequence) const;
  [[nodiscard]] Form form_of(const std::function<double(Strategies)>& coefficient) const;
  void bound_gain(Player player, SequenceName trigger, double budget);
  /// With `slack_rows`, each of that many last rows may be missed at a cost of 1 a unit.
  [[nodiscard]] static double minimum(const Form& costs, const std::vector<Row>& rows,
                                      std::size_t slack_rows = 0);

  const NaiveGame& game_;
  PerPlayer<std::vector<Strategy>> strategies_;
  std::vector<Row> rows_;
};

}  // namespace efce::test
