// Folding and dominance change neither the optimum nor the score of a plan.
#include "solvers/presolve/presolve.hpp"

#include <boost/test/unit_test.hpp>

#include "solvers/registry.hpp"
#include "tests/support/circuits.hpp"
#include "tests/support/random_cuts.hpp"

namespace efce::test {
namespace {

constexpr double kPresolveRounding = 1e-11;
/// The simplex method is the judge, and a few diagrams of games with twins are far too large for
/// it.
constexpr std::size_t kMostTerms = 20'000;

double optimum(const BuiltCircuit& built) {
  const TerminationCriteria criteria{.safety_tolerance = 1e-9,
                                     .solver_tolerance = 1e-8,
                                     .blueprint_welfare = built.blueprint_welfare};
  Incumbent incumbent(built.circuit, criteria);
  if (!incumbent.converged()) {
    const auto solver =
        solver_type("simplex").make({built.circuit, [](Entry) { return 1.0; }, criteria});
    while (!incumbent.converged() && !solver->advance(100'000, 1, incumbent).exhausted) {
    }
    solver->finish(incumbent);
  }
  BOOST_TEST(incumbent.converged());
  return incumbent.merit().welfare;
}

Folded presolve_by_default(Circuit circuit, Table& table) {
  return presolve(std::move(circuit), table,
                  {SafetySettings().tolerance, SolverSettings().tolerance},
                  /*may_force_zeros=*/true);
}

struct Savings {
  std::size_t dropped_entries = 0;
  std::size_t folded_subgames = 0;
};

/// The presolved circuit has the optimum of the full one, and its plans score the same in both.
void check_presolve(const CutGame& cut, std::mt19937_64& random, Savings& savings) {
  for (const auto subgame : indices(cut.subgames.size())) {
    const Region& region = cut.subgames[subgame];
    const auto owned_extensions = extensions_of(region);
    const ScaledExtensions& extensions = *owned_extensions;
    Table table = extensions.extend(cut.blueprint->table(region));
    const BuiltCircuit full = build_circuit(cut.problem(subgame), extensions, table, {});
    if (full.circuit.terms.items.size() > kMostTerms) continue;
    const auto [small, unfolding] = presolve_by_default(full.circuit, table);
    BOOST_TEST(broken_invariant(small).value_or("") == "");
    savings.dropped_entries += full.circuit.entries.size() - small.entries.size();
    savings.folded_subgames += unfolding.copies.empty() ? 0 : 1;
    const double best = optimum(full);
    BOOST_CHECK_SMALL(optimum({small, full.blueprint_welfare}) - best, 1e-6);

    Incumbent incumbent(small, {.mode = Mode::kSolve});
    const Score claimed = incumbent.offer_plan(random_shares(small.wire_count(), random));
    BOOST_REQUIRE((incumbent.source() == Incumbent::Source::kSolver));
    const std::vector<double>& shares = incumbent.shares();
    for (const auto i : indices(shares.size())) table[small.entries[i]] = shares[i];
    unfolding.apply(table);
    const double welfare = cut.welfare(region, expand(extensions, table));
    BOOST_CHECK_SMALL(claimed.welfare - welfare, kPresolveRounding);
    BOOST_TEST(score_table(full.circuit, table).violation <= claimed.violation + kPresolveRounding);

    for (const Circuit* circuit : {&full.circuit, &small}) {
      const auto prices = random_shares(circuit->form_count(), random);
      BOOST_TEST(bound_objective(*circuit, prices) >= best - 1e-6);
    }
  }
}

/// Of the first subgame after one round.
Folded presolved_battleship(int cells, std::unique_ptr<Blueprint> blueprint) {
  const CutGame cut = CutGame::battleship(cells, std::move(blueprint), 4);
  const Problem problem = cut.problem(0);
  Table table = problem.blueprint.table(problem.subgame);
  return presolve_by_default(build_circuit(problem, problem.circuit_scale()).circuit, table);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(presolve_test)

BOOST_AUTO_TEST_CASE(dominance_keeps_the_optimum_and_the_score_of_the_whole_table) {
  Savings savings;
  for_each_random_cut(40, [&](const CutGame& cut, std::mt19937_64& random) {
    check_presolve(cut, random, savings);
  });
  BOOST_TEST(savings.dropped_entries > 0);
}

BOOST_AUTO_TEST_CASE(folding_keeps_the_optimum_and_the_score_of_the_whole_table) {
  Savings savings;
  for (const int seed : random_seeds(40)) {
    for (const int depth : {0, 2, 3, 4}) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", depth " << depth);
      const BoundsKind bounds =
          (seed / 2 + depth) % 2 == 0 ? BoundsKind::kPooled : BoundsKind::kPaper;
      // A random blueprint leaves only part of the game's symmetry, if any.
      auto blueprint = seed % 4 == 3 ? random_blueprint(seed) : uniform_blueprint();
      std::mt19937_64 random(seed);
      check_presolve({random_game_with_twins(seed), std::move(blueprint), depth, bounds}, random,
                     savings);
    }
  }
  BOOST_TEST(savings.folded_subgames > 400);
}

BOOST_AUTO_TEST_CASE(rounding_hides_no_symmetry_and_a_faint_jitter_is_not_taken_for_rounding) {
  // From five cells on, more cells only add members to the same classes.
  BOOST_TEST(presolved_battleship(6, uniform_blueprint()).circuit.wire_count() ==
             presolved_battleship(5, uniform_blueprint()).circuit.wire_count());
  BOOST_TEST(presolved_battleship(5, jittered_blueprint(1e-7, 1)).unfolding.copies.empty());
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
