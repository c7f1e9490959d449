// NOLINTBEGIN(misc-no-recursion)
#include "tests/support/pure_pairs.hpp"

#include <algorithm>
#include <cmath>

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

bool plays(const PerPlayer<const std::set<SequenceName>*>& strategies, const Pair& pair) {
  return strategies[0]->contains(pair[0]) && strategies[1]->contains(pair[1]);
}

}  // namespace

double PurePairs::count(const NaiveGame& game) {
  return count_from(game, 0, {}) * count_from(game, 1, {});
}

PurePairs::PurePairs(const NaiveGame& game)
    : game_(game), strategies_{strategies_from(0, {}), strategies_from(1, {})} {
  rows_.push_back({form_of([](Strategies /*pair*/) { return 1.0; }), 1, 1});
}

std::vector<PurePairs::Strategy> PurePairs::strategies_from(Player player,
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

PurePairs::Form PurePairs::form_of(const std::function<double(Strategies)>& coefficient) const {
  Form form;
  for (const Strategy& first : strategies_[0]) {
    for (const Strategy& second : strategies_[1]) form.push_back(coefficient({&first, &second}));
  }
  return form;
}

void PurePairs::fix_trunk(const NaiveGame::Owners& owners, const WholePlan& blueprint) {
  const auto in_trunk = [&](Player player, Strategy strategy) {
    std::erase_if(strategy,
                  [&](SequenceName s) { return owners[player].at(s.infoset) != kInTrunk; });
    return strategy;
  };
  const auto probability = [&](Player player, const Strategy& advice) {
    const auto marginal = [&](SequenceName sequence) {
      Pair pair;
      pair[player] = sequence;
      return blueprint.at(pair);
    };
    double product = 1;
    for (const SequenceName sequence : advice) {
      if (marginal(sequence) == 0) return 0.0;
      double siblings = 0;
      for (const SequenceName other : game_.sequences(player, sequence.infoset))
        siblings += marginal(other);
      product *= marginal(sequence) / siblings;
    }
    return product;
  };
  const std::size_t pairs = rows_.front().form.size();
  std::map<PerPlayer<Strategy>, Form> forms;
  std::size_t pair = 0;
  for (const Strategy& first : strategies_[0]) {
    for (const Strategy& second : strategies_[1])
      forms.try_emplace({in_trunk(0, first), in_trunk(1, second)}, pairs).first->second[pair++] = 1;
  }
  for (const auto& [advice, form] : forms) {
    const double both = probability(0, advice[0]) * probability(1, advice[1]);
    rows_.push_back({form, both, both});
  }
}

void PurePairs::bound_gains(const PerPlayer<NaiveGame::Gains>& budgets) {
  for (const Player player : {0, 1}) {
    for (const auto& [trigger, budget] : budgets[player])
      bound_gain(player, trigger, std::max(0.0, budget));
  }
}

/// A row for each way to play on after disobeying.
void PurePairs::bound_gain(Player player, SequenceName trigger, double budget) {
  Strategy below_trigger;
  for (const Strategy& rest : strategies_from(player, trigger))
    below_trigger.insert(rest.begin(), rest.end());
  for (const SequenceName other : game_.sequences(player, trigger.infoset)) {
    if (other == trigger) continue;
    for (const Strategy& deviation : strategies_from(player, other)) {
      const auto gain = [&](Strategies pair) {
        if (!pair[player]->contains(trigger)) return 0.0;
        double sum = 0;
        for (const NaiveGame::Node& node : game_.nodes()) {
          if (node.infoset != 0 || !pair[1 - player]->contains(node.sequences[1 - player]))
            continue;
          const SequenceName own = node.sequences[player];
          const double payoff = node.chance * node.payoffs[player];
          if (deviation.contains(own)) sum += payoff;
          if (below_trigger.contains(own) && pair[player]->contains(own)) sum -= payoff;
        }
        return sum;
      };
      rows_.push_back({form_of(gain), -COIN_DBL_MAX, budget});
    }
  }
}

double PurePairs::maximum(const WholePlan& coefficients) const {
  const auto cost = [&](Strategies pair) {
    double sum = 0;
    for (const auto& [entry, coefficient] : coefficients)
      sum -= plays(pair, entry) ? coefficient : 0;
    return sum;
  };
  return -minimum(form_of(cost), rows_);
}

double PurePairs::best_welfare() const {
  WholePlan welfare;
  for (const NaiveGame::Node& node : game_.nodes()) {
    if (node.infoset == 0)
      welfare[node.sequences] += node.chance * (node.payoffs[0] + node.payoffs[1]);
  }
  return maximum(welfare);
}

double PurePairs::distance_to(const WholePlan& plan) const {
  std::vector<Row> rows = rows_;
  for (const auto& entry : plan) {
    rows.push_back({form_of([&](Strategies pair) { return plays(pair, entry.first) ? 1.0 : 0.0; }),
                    entry.second, entry.second});
  }
  return minimum(Form(rows.front().form.size()), rows, plan.size());
}

double PurePairs::minimum(const Form& costs, const std::vector<Row>& rows, std::size_t slack_rows) {
  std::vector<int> starts{0};
  std::vector<int> places;
  std::vector<double> values;
  const auto add_term = [&](std::size_t row, double value) {
    // Clp would scale a row of rounding errors up to a constraint.
    if (std::abs(value) < 1e-13) return;
    places.push_back(static_cast<int>(row));
    values.push_back(value);
  };
  for (const auto pair : indices(costs.size())) {
    for (const auto row : indices(rows.size())) add_term(row, rows[row].form[pair]);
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
