// NOLINTBEGIN(misc-no-recursion)
#include "tests/support/pure_profiles.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <ClpSimplex.hpp>
#include <boost/test/unit_test.hpp>

#include "model/outcome.hpp"

namespace efce::test {
namespace {

double count_from(const NaiveGame& game, Player player, SequenceName sequence) {
  double product = 1;
  for (const auto infoset : game.children(player, sequence)) {
    double sum = 0;
    for (const SequenceName next : game.sequences(player, infoset))
      sum += count_from(game, player, next);
    product *= sum;
  }
  return product;
}

}  // namespace

double PureProfiles::count(const NaiveGame& game) {
  double product = 1;
  for (const Player player : game.players()) product *= count_from(game, player, {});
  return product;
}

PureProfiles::PureProfiles(const NaiveGame& game) : game_(game), profiles_(1) {
  for (const Player player : game.players()) {
    strategies_.push_back(strategies_from(player, {}));
    for (const Profile& start : std::exchange(profiles_, {})) {
      for (const auto strategy : indices(strategies_.back().size()))
        profiles_.emplace_back(start).push_back(strategy);
    }
  }
  rows_.push_back({Form(profiles_.size(), 1), 1, 1});
}

bool PureProfiles::plays(const Profile& profile, const SituationName& situation,
                         std::optional<Player> left_out) const {
  bool all_do = true;
  for (const Player player : game_.players())
    all_do = all_do && (player == left_out ||
                        strategies_[player][profile[player]].contains(situation[player]));
  return all_do;
}

std::vector<PureProfiles::Strategy> PureProfiles::strategies_from(Player player,
                                                                  SequenceName sequence) const {
  std::vector<Strategy> all{{sequence}};
  for (const auto infoset : game_.children(player, sequence)) {
    std::vector<Strategy> longer;
    for (const SequenceName next : game_.sequences(player, infoset)) {
      for (const Strategy& rest : strategies_from(player, next)) {
        for (const Strategy& start : all)
          longer.emplace_back(start).insert(rest.begin(), rest.end());
      }
    }
    all = std::move(longer);
  }
  return all;
}

PureProfiles::Form PureProfiles::form_of(
    const std::function<double(const Profile&)>& coefficient) const {
  Form form(profiles_.size());
  std::ranges::transform(profiles_, form.begin(), coefficient);
  return form;
}

void PureProfiles::fix_trunk(const NaiveGame::Owners& owners, const Odds& odds) {
  const auto in_trunk = [&](Player player, Strategy strategy) {
    std::erase_if(strategy,
                  [&](SequenceName s) { return owners[player].at(s.infoset) != kInTrunk; });
    return strategy;
  };
  std::map<ByPlayer<Strategy>, Form> forms;
  for (const auto profile : indices(profiles_.size())) {
    ByPlayer<Strategy> advice;
    for (const Player player : game_.players())
      advice.push_back(in_trunk(player, strategies_[player][profiles_[profile][player]]));
    forms.try_emplace(advice, profiles_.size()).first->second[profile] = 1;
  }
  for (const auto& [advice, form] : forms) {
    double all = 1;
    for (const Player player : game_.players()) {
      for (const SequenceName sequence : advice[player]) all *= odds[player].at(sequence);
    }
    rows_.push_back({form, all, all});
  }
}

void PureProfiles::bound_gains(const ByPlayer<NaiveGame::Gains>& budgets) {
  for (const Player player : game_.players()) {
    for (const auto& [trigger, budget] : budgets[player])
      bound_gain(player, trigger, std::max(0.0, budget));
  }
}

/// A row for each way to play on after disobeying.
void PureProfiles::bound_gain(Player player, SequenceName trigger, double budget) {
  Strategy below_trigger;
  for (const Strategy& rest : strategies_from(player, trigger))
    below_trigger.insert(rest.begin(), rest.end());
  for (const SequenceName other : game_.sequences(player, trigger.infoset)) {
    if (other == trigger) continue;
    for (const Strategy& deviation : strategies_from(player, other)) {
      const auto gain = [&](const Profile& profile) {
        const Strategy& advice = strategies_[player][profile[player]];
        if (!advice.contains(trigger)) return 0.0;
        double sum = 0;
        for (const NaiveGame::Node& node : game_.nodes()) {
          if (node.infoset != 0 || !plays(profile, node.sequences, player)) continue;
          const SequenceName own = node.sequences[player];
          const double payoff = node.chance * node.payoffs[player];
          if (deviation.contains(own)) sum += payoff;
          if (below_trigger.contains(own) && advice.contains(own)) sum -= payoff;
        }
        return sum;
      };
      rows_.push_back({form_of(gain), -COIN_DBL_MAX, budget});
    }
  }
}

void PureProfiles::bound_payoff(Player player, double floor) {
  const auto payoff = [&](const Profile& profile) {
    double sum = 0;
    for (const NaiveGame::Node& node : game_.nodes()) {
      if (node.infoset == 0 && plays(profile, node.sequences))
        sum += node.chance * node.payoffs[player];
    }
    return sum;
  };
  rows_.push_back({form_of(payoff), floor, COIN_DBL_MAX});
}

double PureProfiles::maximum(const WholePlan& coefficients) const {
  const auto cost = [&](const Profile& profile) {
    double sum = 0;
    for (const auto& [entry, coefficient] : coefficients)
      sum -= plays(profile, entry) ? coefficient : 0;
    return sum;
  };
  return -minimum(form_of(cost), rows_);
}

double PureProfiles::best_welfare(const WelfareWeights& weights) const {
  WholePlan welfare;
  for (const NaiveGame::Node& node : game_.nodes()) {
    if (node.infoset == 0) welfare[node.sequences] += node.chance * weights.welfare(node.payoffs);
  }
  return maximum(welfare);
}

double PureProfiles::distance_to(const WholePlan& plan) const {
  std::vector<Row> rows = rows_;
  for (const auto& entry : plan) {
    rows.push_back(
        {form_of([&](const Profile& profile) { return plays(profile, entry.first) ? 1.0 : 0.0; }),
         entry.second, entry.second});
  }
  return minimum(Form(rows.front().form.size()), rows, plan.size());
}

double PureProfiles::minimum(const Form& costs, const std::vector<Row>& rows,
                             std::size_t slack_rows) {
  std::vector<int> starts{0};
  std::vector<int> places;
  std::vector<double> values;
  const auto add_term = [&](std::size_t row, double value) {
    // Clp would scale a row of rounding errors up to a constraint.
    if (std::abs(value) < 1e-13) return;
    places.push_back(static_cast<int>(row));
    values.push_back(value);
  };
  for (const auto profile : indices(costs.size())) {
    for (const auto row : indices(rows.size())) add_term(row, rows[row].form[profile]);
    starts.push_back(static_cast<int>(places.size()));
  }
  for (const auto slack : indices(2 * slack_rows)) {
    add_term(rows.size() - 1 - slack / 2, slack % 2 == 0 ? 1 : -1);
    starts.push_back(static_cast<int>(places.size()));
  }
  Form all_costs = costs;
  all_costs.resize(starts.size() - 1, 1);
  std::vector<double> lows(rows.size());
  std::vector<double> highs(rows.size());
  std::ranges::transform(rows, lows.begin(), &Row::low);
  std::ranges::transform(rows, highs.begin(), &Row::high);

  ClpSimplex model;
  model.setLogLevel(0);
  model.loadProblem(static_cast<int>(all_costs.size()), static_cast<int>(rows.size()),
                    starts.data(), places.data(), values.data(), nullptr, nullptr, all_costs.data(),
                    lows.data(), highs.data());
  model.setPrimalTolerance(1e-10);
  model.setDualTolerance(1e-10);
  model.primal();
  BOOST_REQUIRE(model.isProvenOptimal());
  return model.objectiveValue();
}

}  // namespace efce::test
// NOLINTEND(misc-no-recursion)
