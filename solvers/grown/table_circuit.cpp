#include "solvers/grown/table_circuit.hpp"

#include "solvers/presolve/dominance.hpp"
#include "solvers/presolve/unread.hpp"

namespace efce::grown {

TableCircuit::TableCircuit(const Problem& problem, std::span<const double> blueprint)
    : subgame_(problem.subgame),
      circuit_(remove_dominated(remove_unread(build_table_circuit(problem, blueprint)), {})),
      mass_(problem.circuit_scale().probability),
      factors_(subgame_.layout.own_entries()),
      blueprint_values_(circuit_.form_count()),
      blueprint_(blueprint) {
  const PerPlayer<std::vector<double>> odds{trunk_odds(subgame_, 0, blueprint),
                                            trunk_odds(subgame_, 1, blueprint)};
  subgame_.for_each_entry([&](const PerPlayer<Sequence>& pair, Entry entry) {
    if (entry >= factors_.size()) return;
    factors_[entry].odds = odds[0][pair[0]] * odds[1][pair[1]];
    for (const Player player : {0, 1}) {
      if (subgame_.trees[player].owns(pair[player])) factors_[entry].pair[player] = pair[player];
    }
  });
  const auto for_each_reading = [&](const auto& visit) {
    for (const Form form : indices<Form>(circuit_.form_count())) {
      stop_point();
      for (const Term term : circuit_.terms[form]) {
        if (circuit_.inputs().contains(term.column))
          visit(form, term.column - circuit_.inputs().first, term.coefficient);
      }
    }
  };
  for_each_reading([&](Form form, std::uint32_t entry, double coefficient) {
    blueprint_values_[form] += coefficient * blueprint[entry];
  });
  for (const Player player : {0, 1}) {
    readings_[player] = JaggedArray<Reading>::collect(odds[player].size(), [&](const auto& put) {
      for_each_reading([&](Form form, std::uint32_t entry, double coefficient) {
        const Factors& factors = factors_[entry];
        if (factors.odds > 0)
          put(factors.pair[player], {form, factors.pair[1 - player], coefficient * factors.odds});
      });
    });
  }
}

Lagrangian TableCircuit::lagrangian(std::span<const double> prices, bool has_objective) const {
  std::vector<double> gradient(factors_.size());
  Lagrangian result{.constant = bound_objective(circuit_, prices, {.found = gradient})};
  for (const Term term :
       has_objective ? std::span<const Term>() : circuit_.terms[circuit_.objective()]) {
    // The objective reads only the constant and the entries.
    (term.column == kConstantWire ? result.constant
                                  : gradient[term.column - circuit_.inputs().first]) -=
        term.coefficient;
  }
  result.at_blueprint = result.constant;
  std::vector<Entry> priced;
  for (const Entry entry : indices<Entry>(gradient.size())) {
    if (gradient[entry] == 0) continue;
    priced.push_back(entry);
    result.at_blueprint += mass_ * gradient[entry] * blueprint_[entry];
  }
  for (const Player player : {0, 1}) {
    const std::size_t rows = subgame_.trees[1 - player].sequences().size();
    result.gradients[player] = SparseMatrix<Sequence>::collect(rows, [&](const auto& put) {
      for (const Entry entry : priced) {
        const auto& [pair, odds] = factors_[entry];
        put(pair[1 - player], {pair[player], mass_ * odds * gradient[entry]});
      }
    });
  }
  return result;
}

}  // namespace efce::grown
