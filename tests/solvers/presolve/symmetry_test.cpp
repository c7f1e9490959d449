// The classes that colour refinement returns, held to their definition.
#include "solvers/presolve/symmetry.hpp"

#include <map>
#include <set>

#include <boost/test/unit_test.hpp>

#include "tests/support/random_cuts.hpp"

namespace efce::test {
namespace {

/// The classes that a wire or a form sees on the other side.
struct View {
  std::multiset<std::uint32_t> in_its_gate;
  std::multiset<std::pair<std::uint32_t, double>> through_terms;

  bool operator==(const View&) const = default;
};

bool members_see_alike(const Partition& partition, const std::vector<View>& views) {
  std::map<std::uint32_t, const View*> first_of_class;
  for (const auto i : indices(views.size())) {
    const View* first = first_of_class.emplace(partition.classes[i], &views[i]).first->second;
    if (*first != views[i]) return false;
  }
  return true;
}

void check_classes(const Circuit& circuit, const Symmetry& symmetry) {
  std::vector<View> wires(circuit.wire_count());
  std::vector<View> forms(circuit.form_count());
  for (const auto gate : indices(circuit.gates.size())) {
    for (const Form form : circuit.forms(gate)) {
      const std::uint32_t form_class = symmetry.forms.classes[form];
      for (const Wire wire : circuit.wires(gate)) {
        wires[wire].in_its_gate.insert(form_class);
        forms[form].in_its_gate.insert(symmetry.wires.classes[wire]);
      }
      for (const Term term : circuit.terms[form]) {
        // Constants may differ by rounding.
        if (term.column == kConstantWire) continue;
        const double coefficient = term.coefficient;
        wires[term.column].through_terms.emplace(form_class, coefficient);
        forms[form].through_terms.emplace(symmetry.wires.classes[term.column], coefficient);
      }
    }
  }
  BOOST_TEST(members_see_alike(symmetry.wires, wires));
  BOOST_TEST(members_see_alike(symmetry.forms, forms));
}

}  // namespace

BOOST_AUTO_TEST_SUITE(symmetry_test)

BOOST_AUTO_TEST_CASE(no_class_can_be_split_further) {
  int found = 0;
  const auto check = [&](const CutGame& cut) {
    for (const auto subgame : indices(cut.subgames.size())) {
      const Circuit circuit = build_circuit(cut.problem(subgame), {}).circuit;
      const auto symmetry = find_symmetry(circuit, 1e-9);
      if (!symmetry) continue;
      check_classes(circuit, *symmetry);
      ++found;
    }
  };
  check(CutGame::battleship(4, uniform_blueprint(), 4));
  for (const int seed : random_seeds(40)) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    auto blueprint = seed % 2 == 0 ? random_blueprint(seed) : uniform_blueprint();
    check({random_game_with_twins(seed), std::move(blueprint), seed % 4, BoundsKind::kPooled});
  }
  BOOST_TEST(found > 40);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
