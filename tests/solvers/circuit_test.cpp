// Any plan at all, on random games: the steps, the circuit, presolve and the validator's values.
#include "solvers/circuit.hpp"

#include <random>

#include <boost/test/unit_test.hpp>

#include "pipeline/stages/resolve.hpp"
#include "pipeline/stages/validator.hpp"
#include "solvers/incumbent.hpp"
#include "solvers/lp/lp.hpp"
#include "solvers/presolve.hpp"
#include "solvers/steps.hpp"
#include "tests/support/naive_game.hpp"
#include "tests/support/workbench.hpp"

namespace efce::test {
namespace {

constexpr double kRounding = 1e-11;

/// A third of them are 0, so that some splits have no weight at all.
std::vector<double> random_weights(std::size_t count, std::mt19937_64& random) {
  std::vector<double> weights(count);
  for (double& weight : weights) weight = random() % 3 == 0 ? 0 : unit_interval(random());
  return weights;
}

Table random_table(const Region& region, Table blueprint, std::mt19937_64& random) {
  std::ranges::copy(random_weights(region.layout.own_entries(), random), blueprint.begin());
  expand_weights(region, blueprint);
  return blueprint;
}

std::vector<Wire> split_wires(const Circuit& circuit) {
  std::vector<Wire> wires;
  for (const auto gate : indices(circuit.gates.size())) {
    if (circuit.gates[gate] != Gate::kSplit) continue;
    for (const Wire wire : circuit.wires(gate)) wires.push_back(wire);
  }
  return wires;
}

Score score_table(const Circuit& circuit, const Table& table) {
  std::vector<double> weights(circuit.wire_count());
  auto entry = circuit.entries.begin();
  for (const Wire wire : split_wires(circuit)) weights[wire] = table[*entry++];
  return score_plan(circuit, weights);
}

double optimum(const BuiltCircuit& built) {
  const Goal goal{1e-9, 1e-8, Objective::kWelfare, true, built.blueprint_welfare};
  Incumbent incumbent(built.circuit, goal);
  if (!incumbent.converged()) {
    const std::vector<double> start(built.circuit.wire_count(), 1);
    const auto solver = make_clp_solver({built.circuit, start, goal});
    while (!incumbent.converged() && !solver->advance(100'000, 1, incumbent).exhausted) {
    }
    solver->finish(incumbent);
  }
  BOOST_TEST(incumbent.converged());
  return incumbent.merit().welfare;
}

struct RandomStudies : Workbench {
  template <typename Check>
  void for_each_study(int seeds, const Check& check) {
    for (int seed = 0; seed < seeds; ++seed) {
      for (const int depth : {0, 1, 2, 3, 4, kRandomGameDepth}) {
        BOOST_TEST_INFO_SCOPE("seed " << seed << ", depth " << depth);
        const Bounds bounds = (seed / 2 + depth) % 2 == 0 ? Bounds::kPooled : Bounds::kPaper;
        std::mt19937_64 random(seed);
        check(*random_study(seed, depth, {.safety = {bounds}}), random);
      }
    }
  }
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(circuit_test, RandomStudies)

BOOST_AUTO_TEST_CASE(any_weights_give_a_plan_whose_values_are_as_defined) {
  for_each_study(60, [](const Study& study, std::mt19937_64& random) {
    const NaiveGame naive(*study.inputs.game);
    const Table trunk = study.inputs.blueprint->table(study.trunk());
    WholePlan before;
    add_entries(before, study.trunk(), trunk);
    WholePlan after = before;
    Validator validator(study.trunk(), study.slots, {1e-5, false, 100'000});
    double violation = 0;
    for (const auto subgame : indices(study.cut.subgame_count())) {
      const Region region = study.cut.subgame(subgame);
      const Table blueprint = study.inputs.blueprint->table(region);
      const Table table = random_table(region, blueprint, random);
      add_entries(before, region, blueprint);
      add_entries(after, region, table);
      validator.add(validator.audit(subgame, region, blueprint, table));
      const auto built = build_circuit(problem_of(study, subgame, region), blueprint, {});
      BOOST_TEST(score_table(built.circuit, blueprint).violation < kRounding);
      violation += score_table(built.circuit, table).violation;
    }
    const auto [summary, triggers, fault] = std::move(validator).conclude(trunk);

    BOOST_TEST(naive.flow_error(after) < kRounding);
    BOOST_TEST(summary.safety.max_flow_error < kRounding);
    BOOST_CHECK_SMALL(summary.welfare.blueprint - naive.welfare(before), kRounding);
    BOOST_CHECK_SMALL(summary.welfare.refined - naive.welfare(after), kRounding);
    const double excess = naive.total_excess(after, before);
    BOOST_CHECK_SMALL(summary.safety.total_excess - excess, kRounding);
    BOOST_TEST(summary.safe == (excess <= summary.safety.allowed));
    // This is why the subgames' tolerances add up to a guarantee for the whole plan.
    BOOST_TEST(excess <= violation + kRounding);
    for (const Player player : {0, 1}) {
      const auto& [old_total, new_total] = summary.exploitability;
      NaiveGame::Gains gains = naive.gains(after, player);
      BOOST_CHECK_SMALL(new_total[player] - naive.total(gains, player), kRounding);
      BOOST_CHECK_SMALL(old_total[player] - naive.total(naive.gains(before, player), player),
                        kRounding);
      for (const TriggerRecord& trigger : triggers) {
        if (trigger.player != player + 1) continue;
        const SequenceName name{trigger.infoset, trigger.action};
        BOOST_CHECK_SMALL(trigger.refined_gain - gains.at(name), kRounding);
        gains.erase(name);
      }
      for (const auto& [unlisted, gain] : gains) BOOST_TEST(gain == -kInfinity);
    }
  });
}

BOOST_AUTO_TEST_CASE(presolve_keeps_the_optimum_and_the_score_of_the_whole_table) {
  std::size_t dropped = 0;
  for_each_study(40, [&](const Study& study, std::mt19937_64& random) {
    for (const auto subgame : indices(study.cut.subgame_count())) {
      const Region region = study.cut.subgame(subgame);
      Table table = study.inputs.blueprint->table(region);
      const BuiltCircuit full = build_circuit(problem_of(study, subgame, region), table, {});
      const BuiltCircuit small{presolve(full.circuit, table), full.blueprint_welfare};
      dropped += full.circuit.entries.size() - small.circuit.entries.size();
      const double best = optimum(full);
      BOOST_CHECK_SMALL(optimum(small) - best, 1e-6);

      Incumbent incumbent(small.circuit, {.can_mix = false});
      const Score claimed =
          incumbent.offer_plan(random_weights(small.circuit.wire_count(), random));
      BOOST_REQUIRE(incumbent.weights() != nullptr);
      const std::vector<double>& weights = *incumbent.weights();
      for (const auto i : indices(weights.size())) table[small.circuit.entries[i]] = weights[i];
      expand_weights(region, table);
      const double welfare = evaluate_subgame(region, table, study.slots).welfare;
      BOOST_CHECK_SMALL(claimed.welfare - welfare, kRounding);
      BOOST_TEST(score_table(full.circuit, table).violation <= claimed.violation + kRounding);

      for (const Circuit* circuit : {&full.circuit, &small.circuit}) {
        const auto prices = random_weights(circuit->form_count(), random);
        BOOST_TEST(bound_objective(*circuit, prices) >= best - 1e-6);
      }
    }
  });
  BOOST_TEST(dropped > 0);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
