// A large matrix game's circuit with dense gates, against the one with every term written out.
#include <map>

#include <boost/test/unit_test.hpp>

#include "solvers/footprint.hpp"
#include "solvers/refine.hpp"
#include "tests/support/circuits.hpp"
#include "tests/support/payoff_games.hpp"

namespace efce::test {
namespace {

/// Only the player with the 520 actions gets dense gates. A tenth of the payoffs are 0.
CutGame wide_matrix_game(int seed, int depth) {
  std::mt19937_64 random(seed);
  const bool is_tall = seed % 2 == 0;
  PayoffMatrix payoffs(is_tall ? 520 : 16, std::vector<PerPlayer<double>>(is_tall ? 16 : 520));
  for (auto& row : payoffs) {
    for (auto& cell : row) {
      for (double& payoff : cell) payoff = random() % 10 == 0 ? 0 : unit_interval(random()) - 0.3;
    }
  }
  return {matrix_game(std::move(payoffs)), jittered_blueprint(0.5, seed), depth};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(payoff_matrix_test)

BOOST_AUTO_TEST_CASE(dense_gates_give_each_plan_the_same_score_in_far_fewer_terms) {
  for (const auto& [seed, depth] : {std::pair(0, 0), std::pair(1, 0), std::pair(1, 1)}) {
    BOOST_TEST_INFO_SCOPE("seed " << seed << ", depth " << depth);
    const CutGame cut = wide_matrix_game(seed, depth);
    Problem problem = cut.problem(0);
    const Circuit plain = build_circuit(problem, problem.circuit_scale()).circuit;
    problem.allows_dense_gates = true;
    const Circuit dense = build_circuit(problem, problem.circuit_scale()).circuit;
    BOOST_TEST(
        (plain.dense_gates.empty() && dense.dense_gates.size() == 520 && !broken_invariant(dense)));
    BOOST_TEST(5 * dense.terms.items.size() < plain.terms.items.size());
    BOOST_TEST(count_payoff_terms(problem.subgame, cut.slots).saved_by_dense_gates > 0);
    std::mt19937_64 random(seed);
    const Table table =
        random_table(problem.subgame, cut.blueprint->table(problem.subgame), random);
    BOOST_CHECK_CLOSE(score_table(dense, table).violation, score_table(plain, table).violation,
                      1e-9);
    // Without prices each deviator chooses evenly, and that is the same in both circuits.
    const auto bound_of = [](const Circuit& circuit) {
      std::vector<double> prices(circuit.form_count());
      for (const auto gate : indices(circuit.gates.size())) {
        if (circuit.gates[gate] == Gate::kConstraint) prices[circuit.first_form[gate]] = 0.5;
      }
      return bound_objective(circuit, prices);
    };
    BOOST_CHECK_CLOSE(bound_of(dense), bound_of(plain), 1e-9);
  }
}

BOOST_AUTO_TEST_CASE(a_solve_with_dense_gates_is_an_equilibrium_that_no_cell_in_equilibrium_beats) {
  for (const int seed : {2, 3}) {
    const CutGame cut = wide_matrix_game(seed, 0);
    const Problem problem = cut.problem(0, Mode::kSolve);
    SolveCallbacks callbacks;
    const Refinement result = refine(problem, {}, {}, callbacks);
    BOOST_TEST((result.converged() && result.method == "pdhg"));
    const Values values = evaluate_subgame(problem.subgame, result.table, cut.slots, cut.weights);
    for (const Player player : {0, 1})
      BOOST_TEST(std::ranges::max(values.gain[player]) <=
                 SafetySettings().tolerance * problem.unit());

    // A cell in which both players' payoffs are the best of their line is an equilibrium.
    PerPlayer<std::map<Sequence, double>> best;
    for (const Leaf& leaf : problem.subgame.leaves) {
      for (const Player player : {0, 1}) {
        double& own = best[player][leaf.sequences[1 - player]];
        own = std::max(own, leaf.payoffs[player]);
      }
    }
    for (const Leaf& leaf : problem.subgame.leaves) {
      if (leaf.payoffs[0] == best[0][leaf.sequences[1]] &&
          leaf.payoffs[1] == best[1][leaf.sequences[0]])
        BOOST_TEST(result.upper_bound >= leaf.payoffs[0] + leaf.payoffs[1] - 1e-12);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
