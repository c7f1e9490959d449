// Circuits and plans for the tests of the solvers.
#pragma once

#include <algorithm>
#include <random>
#include <vector>

#include "solvers/formulation/scaled_extensions.hpp"
#include "tests/support/cut_game.hpp"

namespace efce::test {

/// Adds a gate with these forms, each a list of wires' numbers and their coefficients.
inline void add_gate(Circuit& circuit, Gate gate, std::uint32_t wires,
                     const std::vector<std::vector<std::pair<int, double>>>& forms) {
  for (const auto& form : forms) {
    for (const auto& [wire, coefficient] : form)
      circuit.terms.items.push_back({Wire(wire), coefficient});
    circuit.terms.close();
  }
  circuit.add_gate(gate, wires);
}

/// A third of them are 0, so that some splits have no share at all.
inline std::vector<double> random_shares(std::size_t count, std::mt19937_64& random) {
  std::vector<double> shares(count);
  for (double& share : shares) share = random() % 3 == 0 ? 0 : unit_interval(random());
  return shares;
}

/// Any refinement of the subgame's blueprint, safe or not.
inline Table random_table(const Region& subgame, Table blueprint, std::mt19937_64& random) {
  std::ranges::copy(random_shares(subgame.layout.own_entries(), random), blueprint.begin());
  expand_shares(subgame, blueprint);
  return blueprint;
}

inline Score score_table(const Circuit& circuit, const Table& table) {
  return score_plan(circuit, shares_by_wire(circuit, [&](Entry entry) { return table[entry]; }));
}

}  // namespace efce::test
