// Plans by their definition, as distributions over profiles of pure strategies, in linear programs
// with a variable for each profile. It shares no algorithm with the product.
#pragma once

#include <functional>
#include <set>
#include <vector>

#include "tests/support/naive_game.hpp"

namespace efce::test {

class PureProfiles {
 public:
  /// The probability of each player's actions at their infosets.
  using Odds = ByPlayer<std::map<SequenceName, double>>;

  /// How many profiles a game has, without listing them.
  static double count(const NaiveGame& game);

  explicit PureProfiles(const NaiveGame& game);

  /// From now on, the trunk's advice is drawn at each infoset apart, with these odds.
  void fix_trunk(const NaiveGame::Owners& owners, const Odds& odds);
  /// From now on, no trigger gains more than 0 or than it has here.
  void bound_gains(const ByPlayer<NaiveGame::Gains>& budgets);

  /// From now on, the player gets at least this much.
  void bound_payoff(Player player, double floor);

  /// The greatest sum of the entries, each times its coefficient.
  [[nodiscard]] double maximum(const WholePlan& coefficients) const;
  [[nodiscard]] double best_welfare(const WelfareWeights& weights = {}) const;
  /// The least sum of differences between this table's entries and those of a distribution.
  [[nodiscard]] double distance_to(const WholePlan& plan) const;

 private:
  /// The sequences that a strategy plays.
  using Strategy = std::set<SequenceName>;
  /// Each player's strategy, by its place in `strategies_`.
  using Profile = ByPlayer<std::size_t>;
  /// A coefficient for each profile.
  using Form = std::vector<double>;
  struct Row {
    Form form;
    double low = 0;
    double high = 0;
  };

  /// The ways to play on from a sequence, itself included.
  [[nodiscard]] std::vector<Strategy> strategies_from(Player player, SequenceName sequence) const;
  [[nodiscard]] Form form_of(const std::function<double(const Profile&)>& coefficient) const;
  /// Whether each player plays their sequence, apart from the one who is `left_out`.
  [[nodiscard]] bool plays(const Profile& profile, const SituationName& situation,
                           std::optional<Player> left_out = {}) const;
  void bound_gain(Player player, SequenceName trigger, double budget);
  /// With `slack_rows`, each of that many last rows may be missed at a cost of 1 a unit.
  [[nodiscard]] static double minimum(const Form& costs, const std::vector<Row>& rows,
                                      std::size_t slack_rows = 0);

  const NaiveGame& game_;
  ByPlayer<std::vector<Strategy>> strategies_;
  std::vector<Profile> profiles_;
  std::vector<Row> rows_;
};

}  // namespace efce::test
