// Any plan at all, on random games: the steps, the circuit, its reduction and the validator's
// values.
#include "solvers/circuit.hpp"

#include <random>

#include <boost/test/unit_test.hpp>

#include "pipeline/stages/resolve.hpp"
#include "pipeline/stages/validator.hpp"
#include "solvers/incumbent.hpp"
#include "solvers/lp/lp.hpp"
#include "solvers/reduce.hpp"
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
    const auto solver = make_clp_solver({built.circuit, [](Entry) { return 1.0; }, goal});
    while (!incumbent.converged() && !solver->advance(100'000, 1, incumbent).exhausted) {
    }
    solver->finish(incumbent);
  }
  BOOST_TEST(incumbent.converged());
  return incumbent.merit().welfare;
}

Folded reduce_by_default(Circuit circuit, Table& table) {
  return reduce(std::move(circuit), table,
                {SafetySettings().tolerance, SolverSettings().tolerance});
}

struct Savings {
  std::size_t dropped_entries = 0;
  std::size_t folded_subgames = 0;
};

/// The reduced circuit has the optimum of the full one, and its plans score the same in both.
void check_reduction(const Study& study, std::mt19937_64& random, Savings& savings) {
  for (const auto subgame : indices(study.cut.subgame_count())) {
    const Region region = study.cut.subgame(subgame);
    Table table = study.inputs.blueprint->table(region);
    const BuiltCircuit full = build_circuit(problem_of(study, subgame, region), table, {});
    const auto [small, unfolding] = reduce_by_default(full.circuit, table);
    savings.dropped_entries += full.circuit.entries.size() - small.entries.size();
    savings.folded_subgames += unfolding.copies.empty() ? 0 : 1;
    const double best = optimum(full);
    BOOST_CHECK_SMALL(optimum({small, full.blueprint_welfare}) - best, 1e-6);

    Incumbent incumbent(small, {.can_mix = false});
    const Score claimed = incumbent.offer_plan(random_weights(small.wire_count(), random));
    BOOST_REQUIRE((incumbent.source() == Incumbent::Source::kSolver));
    const std::vector<double>& weights = incumbent.weights();
    for (const auto i : indices(weights.size())) table[small.entries[i]] = weights[i];
    unfolding.apply(table);
    expand_weights(region, table);
    const double welfare = evaluate_subgame(region, table, study.slots).welfare;
    BOOST_CHECK_SMALL(claimed.welfare - welfare, kRounding);
    BOOST_TEST(score_table(full.circuit, table).violation <= claimed.violation + kRounding);

    for (const Circuit* circuit : {&full.circuit, &small}) {
      const auto prices = random_weights(circuit->form_count(), random);
      BOOST_TEST(bound_objective(*circuit, prices) >= best - 1e-6);
    }
  }
}

struct RandomStudies : Workbench {
  /// Of the first subgame of Battleship on a row of cells.
  [[nodiscard]] Folded reduced_battleship(int cells, const std::string& blueprint) const {
    const auto study =
        study_of_job("{game: {name: battleship, shots: 3, width: " + std::to_string(cells) +
                     "}, subgames: {rounds: 1}, blueprint: " + blueprint + "}");
    const Region region = study->cut.subgame(0);
    const Problem problem = problem_of(*study, 0, region);
    Table table = problem.blueprint.table(region);
    return reduce_by_default(build_circuit(problem, table, problem.scale()).circuit, table);
  }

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
  Savings savings;
  for_each_study(40, [&](const Study& study, std::mt19937_64& random) {
    check_reduction(study, random, savings);
  });
  BOOST_TEST(savings.dropped_entries > 0);
}

BOOST_AUTO_TEST_CASE(folding_keeps_the_optimum_and_the_score_of_the_whole_table) {
  Savings savings;
  for (int seed = 0; seed < 40; ++seed) {
    for (const int depth : {0, 2, 3, 4}) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", depth " << depth);
      Job job{.safety = {(seed / 2 + depth) % 2 == 0 ? Bounds::kPooled : Bounds::kPaper}};
      job.depth = depth;
      // A random blueprint leaves only part of the game's symmetry, if any.
      auto blueprint = seed % 4 == 3 ? random_blueprint(seed) : uniform_blueprint();
      std::mt19937_64 random(seed);
      check_reduction(
          *prepare(context, {job, false, random_game_with_twins(seed), std::move(blueprint)}),
          random, savings);
    }
  }
  BOOST_TEST(savings.folded_subgames > 200);
}

BOOST_AUTO_TEST_CASE(rounding_hides_no_symmetry_and_a_faint_jitter_is_not_taken_for_rounding) {
  // From five cells on, more cells only add members to the same classes.
  BOOST_TEST(reduced_battleship(6, "{kind: uniform}").circuit.wire_count() ==
             reduced_battleship(5, "{kind: uniform}").circuit.wire_count());
  BOOST_TEST(reduced_battleship(5, "{kind: jittered, width: 1.0e-7}").unfolding.copies.empty());
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
