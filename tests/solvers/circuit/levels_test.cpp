// Sorting a circuit by level changes no score, and threads that share a pass keep its order.
#include "solvers/circuit/levels.hpp"

#include <atomic>

#include <boost/test/unit_test.hpp>

#include "tests/support/circuits.hpp"

namespace efce::test {

BOOST_AUTO_TEST_SUITE(levels_test)

BOOST_AUTO_TEST_CASE(each_gate_is_worked_on_once_and_in_order_whether_sorted_or_not) {
  const CutGame cut = CutGame::battleship(4, jittered_blueprint(0.5, 1), 0);
  const Circuit built = build_circuit(cut.problem(0), {}).circuit;
  const Circuit sorted = sorted_by_level(built);
  BOOST_REQUIRE(threads_for(built.terms.items.size(), 2) == 2);
  BOOST_TEST((sorted.gates != built.gates && !broken_invariant(sorted)));
  std::mt19937_64 random(1);
  const Table table = random_table(cut.subgames[0], cut.blueprint->table(cut.subgames[0]), random);
  BOOST_TEST(score_table(sorted, table).welfare == score_table(built, table).welfare);
  BOOST_CHECK_CLOSE(score_table(sorted, table).violation, score_table(built, table).violation,
                    1e-10);

  for (const Circuit* circuit : {&built, &sorted}) {
    Waves waves(*circuit);
    std::vector<std::atomic<int>> visits(circuit->wire_count());
    visits[kConstantWire] = 1;
    std::atomic<int> too_early = 0;
    // Going forwards a gate needs what it reads to have had its visit, and going back not yet.
    const auto visit = [&](std::uint32_t gate) {
      for (const Term term :
           circuit->terms.slice(circuit->first_form[gate], circuit->first_form[gate + 1]))
        too_early += visits[term.column] == 1 ? 0 : 1;
      for (const Wire wire : circuit->wires(gate)) ++visits[wire];
    };
    waves.forwards(2, [&](Range<std::uint32_t> gates) {
      for (const auto gate : gates) visit(gate);
    });
    waves.backwards(2, [&](Range<std::uint32_t> gates) {
      for (const auto gate : gates.reversed()) visit(gate);
    });
    BOOST_TEST(too_early == 0);
    BOOST_TEST(std::all_of(visits.begin() + 1, visits.end(), [](int count) { return count == 2; }));
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
