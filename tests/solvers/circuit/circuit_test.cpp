// A circuit small enough to work out by hand: its scores, its bounds, its linear program and its
// invariants.
#include "solvers/circuit/circuit.hpp"

#include <type_traits>

#include <boost/test/unit_test.hpp>

#include "solvers/circuit/circuit_lp.hpp"
#include "tests/support/circuits.hpp"

namespace efce::test {
namespace {

static_assert(!std::is_convertible_v<Wire, Form> && !std::is_convertible_v<Form, Entry> &&
              !std::is_convertible_v<Entry, Wire> && !std::is_convertible_v<int, Wire>);
static_assert(sizeof(Term) == 12);

/// Maximise 2 x + y, with x + y = 1 and max(x - y, -x) <= 0. The optimum is 1.5, at x = y.
Circuit example() {
  Circuit circuit;
  add_gate(circuit, Gate::kConstant, 1, {});
  add_gate(circuit, Gate::kSplit, 2, {{{0, 1}}});
  add_gate(circuit, Gate::kMax, 1, {{{1, 1}, {2, -1}}, {{1, -1}}});
  add_gate(circuit, Gate::kConstraint, 0, {{{3, 1}}});
  add_gate(circuit, Gate::kObjective, 0, {{{1, 2}, {2, 1}}});
  circuit.entries = {Entry(0), Entry(1)};
  return circuit;
}

std::string fault_after(const std::function<void(Circuit&)>& damage) {
  Circuit circuit = example();
  damage(circuit);
  return broken_invariant(circuit).value_or("");
}

}  // namespace

BOOST_AUTO_TEST_SUITE(circuit_test)

BOOST_AUTO_TEST_CASE(a_split_follows_its_shares_and_is_even_without_any) {
  const Score greedy = score_plan(example(), std::vector{0.0, 3.0, 1.0, 0.0});
  BOOST_TEST(greedy.welfare == 1.75);
  BOOST_TEST(greedy.violation == 0.5);
  const Score even = score_plan(example(), std::vector{0.0, -1.0, 0.0, 0.0});
  BOOST_TEST(even.welfare == 1.5);
  BOOST_TEST(even.violation == 0);
}

BOOST_AUTO_TEST_CASE(any_prices_give_a_bound_and_the_best_give_the_optimum) {
  BOOST_TEST(bound_objective(example(), std::vector<double>(5)) == 2);
  BOOST_TEST(bound_objective(example(), std::vector{0.0, 1.0, 0.0, 0.5, 0.0}) == 1.5);
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 100; ++trial)
    BOOST_TEST(bound_objective(example(), random_shares(5, random)) >= 1.5);
}

BOOST_AUTO_TEST_CASE(transposing_twice_changes_nothing) {
  const Circuit once = transposed(example());
  BOOST_TEST(!broken_invariant(once));
  BOOST_TEST((once.gates == std::vector{Gate::kConstant, Gate::kPrice, Gate::kSplit, Gate::kMax,
                                        Gate::kObjective}));
  const Circuit twice = transposed(once);
  BOOST_TEST((twice.gates == example().gates && twice.terms.starts == example().terms.starts));
  BOOST_TEST(score_plan(twice, std::vector{0.0, 3.0, 1.0, 0.0}).violation == 0.5);
}

BOOST_AUTO_TEST_CASE(the_linear_program_has_a_variable_for_each_wire_and_a_row_for_each_form) {
  const LinearProgram program = as_linear_program(example()).program;
  BOOST_REQUIRE(program.variables.size() == 3 && program.rows.size() == 4);
  BOOST_TEST((program.variables[0].cost == -2 && !program.variables[0].is_free &&
              program.variables[2].is_free));
  BOOST_TEST(
      (program.rows[0].is_equation && program.rows[0].bound == -1 && !program.rows[1].is_equation));
}

BOOST_AUTO_TEST_CASE(each_broken_invariant_is_named) {
  BOOST_TEST(fault_after([](Circuit&) {}) == "");
  BOOST_TEST(fault_after([](Circuit& c) { c.first_wire.pop_back(); }).find("lengths") !=
             std::string::npos);
  BOOST_TEST(fault_after([](Circuit& c) { c.gates[3] = Gate::kObjective; }) ==
             "gate 3 is out of place");
  BOOST_TEST(fault_after([](Circuit& c) { c.gates[2] = Gate::kSum; }) ==
             "gate 2 has 2 forms and 1 wires");
  BOOST_TEST(fault_after([](Circuit& c) {
               c.terms.items[0].column = Wire(1);
             }).starts_with("gate 1 reads"));
  BOOST_TEST(fault_after([](Circuit& c) {
               c.terms.items[1].coefficient = kInfinity;
             }).starts_with("gate 2 reads"));
  BOOST_TEST(fault_after([](Circuit& c) { c.entries.pop_back(); }).find("entries") !=
             std::string::npos);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
