// Circuits and plans for the tests of the solvers.
#pragma once

#include <algorithm>
#include <random>
#include <vector>

#include "solvers/spaces/plan_space.hpp"
#include "tests/support/cut_game.hpp"

namespace efce::test {

inline std::unique_ptr<ScaledExtensions> extensions_of(const Region& subgame) {
  return plan_space_of(subgame, MediatorKind::kSealed)
      .extensions(subgame, PlanSpace::Scope::kSubgame);
}

/// The table of the plan that has these shares.
inline Table expand(const ScaledExtensions& extensions, std::vector<double> shares) {
  extensions.fill(shares);
  return extensions.without_flows(std::move(shares));
}

/// Adds a gate with these forms, each a list of wires' numbers and their coefficients.
inline void add_gate(Circuit& circuit, Gate gate, std::uint32_t wires,
                     const std::vector<std::vector<std::pair<int, double>>>& forms) {
  for (const auto& form : forms) {
    for (const auto& [wire, coefficient] : form)
      circuit.terms.items.emplace_back(Wire(wire), coefficient);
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

/// The shares of any refinement of the subgame's blueprint, safe or not.
inline std::vector<double> random_refinement(const ScaledExtensions& extensions, Table blueprint,
                                             std::mt19937_64& random) {
  struct Shuffler final : ExtensionVisitor {
    Shuffler(std::vector<double> start, std::mt19937_64& source)
        : shares(std::move(start)), random(source) {}
    void split(std::span<const Entry> /*whole*/, ActionEntries actions) override {
      const std::vector<double> drawn = random_shares(actions.count, random);
      for (const auto action : indices(actions.count)) shares[actions[action]] = drawn[action];
    }
    void sum(Entry /*whole*/, std::span<const Entry> /*actions*/) override {}
    std::vector<double> shares;
    std::mt19937_64& random;
  } shuffler(extensions.extend(std::move(blueprint)), random);
  extensions.for_each(shuffler);
  return std::move(shuffler.shares);
}

inline Table random_table(const Region& subgame, Table blueprint, std::mt19937_64& random) {
  const auto owned_extensions = extensions_of(subgame);
  const ScaledExtensions& extensions = *owned_extensions;
  return expand(extensions, random_refinement(extensions, std::move(blueprint), random));
}

inline Score score_table(const Circuit& circuit, const Table& table) {
  return score_plan(circuit, shares_by_wire(circuit, [&](Entry entry) { return table[entry]; }));
}

}  // namespace efce::test
