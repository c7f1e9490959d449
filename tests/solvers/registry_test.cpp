// Each solver by itself, whatever `choose_attempts` would pick, with the naive game as the judge.
#include "solvers/registry.hpp"

#include <boost/test/unit_test.hpp>

#include "solvers/regret/regret.hpp"
#include "solvers/search/attempts.hpp"
#include "solvers/spaces/scaled_extensions.hpp"
#include "tests/support/circuits.hpp"
#include "tests/support/cut_game.hpp"
#include "tests/support/naive_game.hpp"

namespace efce::test {
namespace {

using Factory = decltype(SolverType::make);

/// Every solver of the registry, and the precision of regret matching that small circuits do not
/// get.
std::map<std::string_view, Factory> all_solvers() {
  std::map<std::string_view, Factory> solvers{{"regret in float", make_regret_solver_in<float>}};
  for (const SolverType& type : solver_types()) solvers[type.name] = type.make;
  return solvers;
}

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
void solve_subgame(const Problem& problem, const Factory& make, const Limits& limits,
                   Outcome& outcome) {
  const auto owned_extensions = extensions_of(problem.subgame);
  const ScaledExtensions& extensions = *owned_extensions;
  const Table blueprint = extensions.extend(problem.blueprint.table(problem.subgame));
  const auto [circuit, blueprint_welfare] =
      build_circuit(problem, extensions, blueprint, problem.circuit_scale());
  const TerminationCriteria criteria{.safety_tolerance = limits.safety_tolerance,
                                     .solver_tolerance = limits.solver_tolerance,
                                     .blueprint_welfare = blueprint_welfare};
  Incumbent incumbent(circuit, criteria);
  const auto solver = make({circuit, [&](Entry entry) { return blueprint[entry]; }, criteria});
  for (std::int64_t left = limits.iterations; left > 0 && !incumbent.converged();) {
    const IterationBatch batch = solver->advance(left, 1, incumbent);
    outcome.iterations += batch.iterations;
    left = batch.exhausted ? 0 : left - batch.iterations;
  }
  solver->finish(incumbent);

  Table table = blueprint;
  for (const auto i : indices(incumbent.shares().size()))
    table[circuit.entries[i]] = incumbent.shares()[i];
  table = expand(extensions, std::move(table));
  const double factor = incumbent.mixing_factor();
  for (const auto entry : indices(table.size()))
    table[entry] = factor * table[entry] + (1 - factor) * blueprint[entry];
  add_entries(outcome.plan, problem.subgame, table);
  outcome.gain +=
      problem.unit() * (criteria.mixed_welfare(incumbent.score(), factor) - blueprint_welfare);
  outcome.gain_bound += problem.unit() * (incumbent.upper_bound() - blueprint_welfare);
  outcome.violation += problem.unit() * factor * incumbent.score().violation;
  outcome.converged = outcome.converged && incumbent.converged();
}

Outcome solve_and_judge(const CutGame& cut, const NaiveGame& naive, const Factory& make,
                        const Limits& limits) {
  constexpr double kRounding = 1e-10;
  WholePlan blueprint;
  add_entries(blueprint, cut.trunk(), cut.blueprint->table(cut.trunk()));
  Outcome outcome{blueprint};
  for (const auto subgame : indices(cut.subgames.size())) {
    const Region& region = cut.subgames[subgame];
    add_entries(blueprint, region, cut.blueprint->table(region));
    solve_subgame(cut.problem(subgame), make, limits, outcome);
  }
  BOOST_TEST(naive.consistency_error(outcome.plan) < 1e-12);
  BOOST_TEST(naive.total_excess(outcome.plan, blueprint) <= outcome.violation + kRounding);
  BOOST_TEST(outcome.violation <= limits.safety_tolerance * cut.size.payoff_scale);
  BOOST_CHECK_SMALL(naive.welfare(outcome.plan) - naive.welfare(blueprint) - outcome.gain,
                    kRounding);
  BOOST_TEST(outcome.gain >= -kRounding);
  return outcome;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(registry_test)

BOOST_AUTO_TEST_CASE(each_is_safe_wherever_it_stops_and_reaches_the_optimum) {
  std::map<std::string_view, std::int64_t> iterations;
  for (int seed = 0; seed < 24; ++seed) {
    const CutGame cut = CutGame::random(seed, seed % 3);
    const NaiveGame naive(*cut.game);
    const double scale = cut.size.payoff_scale;
    const Outcome best = solve_and_judge(cut, naive, solver_type("simplex").make, {1e-10, 1e-8});
    BOOST_TEST(best.converged);
    for (const auto& [name, make] : all_solvers()) {
      for (const std::int64_t limit : {1, 40, 200'000}) {
        BOOST_TEST_INFO_SCOPE("seed " << seed << ", " << name << " for " << limit);
        const Outcome outcome = solve_and_judge(cut, naive, make, {.iterations = limit});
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

BOOST_AUTO_TEST_CASE(a_method_that_names_a_solver_gets_that_one_alone) {
  for (const SolverType& type : solver_types()) {
    const std::vector<Attempt> attempts = choose_attempts(Circuit(), Mode::kRefine, type.name);
    BOOST_TEST((attempts.size() == 1 && attempts.front().solver == &type));
    BOOST_TEST(&main_solver(Mode::kSolve, type.name) == &type);
    BOOST_TEST(std::ranges::count(method_names(), type.name) == 1);
  }
  BOOST_CHECK_THROW(solver_type("auto"), InputError);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
