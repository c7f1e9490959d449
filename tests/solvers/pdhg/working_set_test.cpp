// The working set of a circuit that is small enough to follow by hand, and of random games.
#include "solvers/pdhg/working_set.hpp"

#include <boost/test/unit_test.hpp>

#include "tests/support/circuits.hpp"
#include "tests/support/random_cuts.hpp"

namespace efce::test {
namespace {

/// The mediator splits 1 into w1 and w2, and w2 into w3 and w4. It wants w1, and the larger of
/// w1 and 3 w3 must be at most 0.75.
struct Small {
  static Circuit build() {
    Circuit circuit;
    circuit.add_gate(Gate::kConstant, 1);
    add_gate(circuit, Gate::kSplit, 2, {{{0, 1}}});
    add_gate(circuit, Gate::kSplit, 2, {{{2, 1}}});
    add_gate(circuit, Gate::kMax, 1, {{{1, 1}}, {{3, 3}}});
    add_gate(circuit, Gate::kConstraint, 0, {{{0, -0.75}, {5, 1}}});
    add_gate(circuit, Gate::kObjective, 0, {{{1, 1}}});
    return circuit;
  }

  /// The live forms after an update at which the first split gives this to w1.
  std::vector<int> live_at(double first) {
    values[1] = first;
    values[2] = 1 - first;
    set.evaluate_dead_gates(values);
    set.update(values, prices);
    return {set.live().forms.begin(), set.live().forms.end()};
  }

  Circuit circuit = build();
  pdhg::WorkingSet set{circuit, 1e-12};
  std::vector<double> values{0, 1, 1, 1, 9, 0};
  std::vector<double> prices = std::vector<double>(6);
};

const std::vector<int> kObjectiveAlone{0, 5};
const std::vector<int> kWithTheFirstChoice{0, 2, 4, 5};

}  // namespace

BOOST_AUTO_TEST_SUITE(working_set_test)

BOOST_FIXTURE_TEST_CASE(a_dead_split_keeps_its_shares_even_through_a_flow_of_0, Small) {
  BOOST_TEST(live_at(0.5) == kObjectiveAlone);
  live_at(1);
  live_at(0.5);
  BOOST_CHECK_SMALL(values[3] - 0.05, 1e-15);
  BOOST_CHECK_SMALL(values[4] - 0.45, 1e-15);
}

BOOST_FIXTURE_TEST_CASE(a_broken_constraint_wakes_and_then_takes_longer_to_rest, Small) {
  live_at(0.5);
  BOOST_TEST(live_at(0.8) == kWithTheFirstChoice);
  values[5] = 0.7;
  for (int restart = 0; restart < 3; ++restart) BOOST_TEST(live_at(0.7) == kWithTheFirstChoice);
  prices[2] = 1;
  BOOST_TEST(live_at(0.7) == kObjectiveAlone);
  BOOST_TEST(prices[2] == 0);
}

BOOST_FIXTURE_TEST_CASE(a_constraint_wakes_as_its_slack_runs_out_and_stays_while_priced, Small) {
  live_at(0.5);
  BOOST_TEST(live_at(0.7) == kWithTheFirstChoice);
  prices[4] = 1;
  for (int restart = 0; restart < 9; ++restart) BOOST_TEST(live_at(0.7) == kWithTheFirstChoice);
}

BOOST_AUTO_TEST_CASE(at_any_plan_the_live_program_has_its_welfare_and_all_of_its_violation) {
  constexpr double kRounding = 1e-10;
  for_each_random_cut(30, [&](const CutGame& cut, std::mt19937_64& random) {
    for (const auto subgame : indices(cut.subgames.size())) {
      const Circuit circuit = build_circuit(cut.problem(subgame), {}).circuit;
      std::vector<double> values = random_shares(circuit.wire_count(), random);
      const Score score = score_plan(circuit, values);
      std::vector<double> prices(circuit.form_count());
      pdhg::WorkingSet set(circuit, 0);
      set.evaluate_dead_gates(values);
      set.update(values, prices);
      const CircuitLp lp = set.program();

      double cost = lp.program.constant;
      for (const auto variable : indices(lp.wires.size()))
        cost += lp.program.variables[variable].cost * values[lp.wires[variable]];
      double broken = 0;
      for (const auto row : indices(lp.forms.size())) {
        double excess = -lp.program.rows[row].bound;
        for (const auto nonzero : lp.program.matrix[row])
          excess += nonzero.coefficient * values[lp.wires[nonzero.column]];
        broken += lp.program.rows[row].is_equation ? std::abs(excess) : std::max(0.0, excess);
      }
      BOOST_CHECK_SMALL(cost + score.welfare, kRounding);
      BOOST_CHECK_SMALL(broken - score.violation, kRounding);
    }
  });
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
