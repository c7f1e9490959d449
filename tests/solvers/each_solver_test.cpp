// Each solver by itself, whatever `choose_attempts` would pick, with the naive game as the judge.
#include <boost/test/unit_test.hpp>

#include "pipeline/stages/resolve.hpp"
#include "solvers/lp/lp.hpp"
#include "solvers/regret/regret.hpp"
#include "solvers/steps.hpp"
#include "tests/support/naive_game.hpp"
#include "tests/support/workbench.hpp"

namespace efce::test {
namespace {

using Factory = std::unique_ptr<Solver> (*)(const Task&);

const std::map<std::string, Factory> kSolvers{{"clp", make_clp_solver},
                                              {"pdhg", make_pdhg_solver},
                                              {"regret in float", make_regret_solver_in<float>},
                                              {"regret in double", make_regret_solver_in<double>}};

struct Limits {
  double safety_tolerance = 1e-5;
  double solver_tolerance = 1e-4;
  std::int64_t iterations = 200'000;
};

struct Outcome {
  WholePlan plan;
  /// What the incumbents claim, over all subgames.
  double gain = 0;
  double gain_bound = 0;
  double violation = 0;
  std::int64_t iterations = 0;
  bool converged = true;
};

/// On the circuit as it is built, so that presolve does none of the work.
void solve_subgame(const Problem& problem, Factory make, const Limits& limits, Outcome& outcome) {
  const Table blueprint = problem.blueprint.table(problem.subgame);
  const auto [circuit, blueprint_welfare] = build_circuit(problem, blueprint, problem.scale());
  const Goal goal{.safety_tolerance = limits.safety_tolerance,
                  .solver_tolerance = limits.solver_tolerance,
                  .blueprint_welfare = blueprint_welfare};
  Incumbent incumbent(circuit, goal);
  const auto solver = make({circuit, [&](Entry entry) { return blueprint[entry]; }, goal});
  for (std::int64_t left = limits.iterations; left > 0 && !incumbent.converged();) {
    const Solver::Stretch stretch = solver->advance(left, 1, incumbent);
    outcome.iterations += stretch.iterations;
    left = stretch.exhausted ? 0 : left - stretch.iterations;
  }
  solver->finish(incumbent);

  Table table = blueprint;
  for (const auto i : indices(incumbent.weights().size()))
    table[circuit.entries[i]] = incumbent.weights()[i];
  expand_weights(problem.subgame, table);
  const double part = incumbent.part();
  for (const auto entry : indices(table.size()))
    table[entry] = part * table[entry] + (1 - part) * blueprint[entry];
  add_entries(outcome.plan, problem.subgame, table);
  outcome.gain +=
      problem.unit() * (goal.mixed_welfare(incumbent.score(), part) - blueprint_welfare);
  outcome.gain_bound += problem.unit() * (incumbent.upper_bound() - blueprint_welfare);
  outcome.violation += problem.unit() * part * incumbent.score().violation;
  outcome.converged = outcome.converged && incumbent.converged();
}

Outcome solve_and_judge(const Study& study, const NaiveGame& naive, Factory make,
                        const Limits& limits) {
  constexpr double kRounding = 1e-10;
  WholePlan blueprint;
  add_entries(blueprint, study.trunk(), study.inputs.blueprint->table(study.trunk()));
  Outcome outcome{blueprint};
  for (const auto subgame : indices(study.cut.subgame_count())) {
    const Region region = study.subgame(subgame);
    add_entries(blueprint, region, study.inputs.blueprint->table(region));
    solve_subgame(problem_of(study, subgame, region), make, limits, outcome);
  }
  BOOST_TEST(naive.flow_error(outcome.plan) < 1e-12);
  BOOST_TEST(naive.total_excess(outcome.plan, blueprint) <= outcome.violation + kRounding);
  BOOST_TEST(outcome.violation <= limits.safety_tolerance * study.size().payoff_scale);
  BOOST_CHECK_SMALL(naive.welfare(outcome.plan) - naive.welfare(blueprint) - outcome.gain,
                    kRounding);
  BOOST_TEST(outcome.gain >= -kRounding);
  return outcome;
}

}  // namespace

BOOST_FIXTURE_TEST_SUITE(each_solver_test, Workbench)

BOOST_AUTO_TEST_CASE(each_is_safe_wherever_it_stops_and_reaches_the_optimum) {
  std::map<std::string, std::int64_t> iterations;
  for (int seed = 0; seed < 24; ++seed) {
    const auto study = random_study(seed, seed % 3);
    const NaiveGame naive(*study->inputs.game);
    const double scale = study->size().payoff_scale;
    const Outcome best = solve_and_judge(*study, naive, make_clp_solver, {1e-10, 1e-8});
    BOOST_TEST(best.converged);
    for (const auto& [name, make] : kSolvers) {
      for (const std::int64_t limit : {1, 40, 200'000}) {
        BOOST_TEST_INFO_SCOPE("seed " << seed << ", " << name << " for " << limit);
        const Outcome outcome = solve_and_judge(*study, naive, make, {.iterations = limit});
        BOOST_TEST(outcome.gain_bound >= best.gain - 1e-8 * scale);
        if (limit == 200'000) BOOST_TEST(outcome.converged);
        if (outcome.converged) BOOST_TEST(outcome.gain >= best.gain - 1e-4 * scale);
        iterations[name] += outcome.iterations;
      }
    }
  }
  for (const auto& [name, count] : iterations)
    BOOST_TEST(count > 200, name << " hardly ran: " << count);
}

BOOST_AUTO_TEST_CASE(welfare_far_above_the_bound_is_never_an_answer) {
  // Welfare is 1 + x, and a violation of 1e-6 x is within the tolerance for any share x.
  Circuit circuit;
  const auto add = [&](Gate gate, std::uint32_t wires, const std::vector<Term>& form) {
    circuit.terms.items.insert(circuit.terms.items.end(), form.begin(), form.end());
    circuit.terms.close();
    circuit.add_gate(gate, wires);
  };
  circuit.add_gate(Gate::kConstant, 1);
  add(Gate::kSplit, 2, {{0, 1}});
  add(Gate::kConstraint, 0, {{1, 1e-6}});
  add(Gate::kObjective, 0, {{0, 1}, {1, 1}});
  circuit.entries = {0, 1};
  const std::vector<double> greedy{0, 1, 0};
  const std::vector<double> honest{0, 0, 1};
  const std::vector<double> prices{0, 2e6, 0};

  Incumbent whole(circuit, {1e-5, 1e-4, Objective::kWelfare, /*can_mix=*/false, 1});
  whole.offer_plan(greedy);
  BOOST_TEST(whole.offer_prices(prices) == 1);
  BOOST_TEST(!whole.converged());
  whole.offer_plan(honest);
  BOOST_TEST((whole.converged() && whole.score().welfare == 1));

  Incumbent subgame(circuit, {1e-5, 1e-4, Objective::kWelfare, /*can_mix=*/true, 1});
  subgame.offer_plan(greedy);
  subgame.offer_prices(prices);
  BOOST_TEST(subgame.goal().mixed_welfare(subgame.score(), subgame.part()) == 1);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
