#include "solvers/grown/table_circuit.hpp"

#include "solvers/presolve/dominance.hpp"
#include "solvers/presolve/unread.hpp"

namespace efce::grown {

TableCircuit::TableCircuit(const Problem& problem, std::span<const double> blueprint)
    : subgame_(problem.subgame),
      circuit_(remove_dominated(remove_unread(build_table_circuit(problem, blueprint)), {})),
      mass_(problem.circuit_scale().probability),
      odds_(subgame_.layout.own_entries()),
      situations_(odds_.size() * subgame_.trees.size()),
      blueprint_values_(circuit_.form_count()),
      blueprint_(blueprint) {
  const ByPlayer<std::vector<double>> odds = trunk_odds(subgame_, blueprint);
  subgame_.for_each_entry([&](Situation situation, Entry entry) {
    if (entry >= odds_.size()) return;
    odds_[entry] = product_at(situation, odds);
    for (const Player player : subgame_.players()) {
      if (subgame_.trees[player].owns(situation[player]))
        situations_[entry * situation.size() + player] = situation[player];
    }
  });
  for (const Player player : subgame_.players())
    contexts_.emplace_back(subgame_, player, situations_);
  const auto for_each_reading = [&](const auto& visit) {
    for (const Form form : indices<Form>(circuit_.form_count())) {
      stop_point();
      for (const Term term : circuit_.terms[form]) {
        if (circuit_.inputs().contains(term.column))
          visit(form, Entry(term.column - circuit_.inputs().first), term.coefficient);
      }
    }
  };
  for_each_reading([&](Form form, Entry entry, double coefficient) {
    blueprint_values_[form] += coefficient * blueprint[entry];
  });
  for (const Player player : subgame_.players()) {
    readings_.push_back(JaggedArray<Reading>::collect(odds[player].size(), [&](const auto& put) {
      for_each_reading([&](Form form, Entry entry, double coefficient) {
        if (odds_[entry] > 0)
          put(sequence_of(entry, player),
              {form, contexts_[player].of(entry), coefficient * odds_[entry]});
      });
    }));
  }
}

Lagrangian TableCircuit::lagrangian(std::span<const double> prices, bool has_objective) const {
  std::vector<double> gradient(odds_.size());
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
  for (const Player player : subgame_.players()) {
    const Contexts& contexts = contexts_[player];
    result.gradients.push_back(
        SparseMatrix<Sequence>::collect(contexts.size(), [&](const auto& put) {
          for (const Entry entry : priced)
            put(contexts.of(entry),
                {sequence_of(entry, player), mass_ * odds_[entry] * gradient[entry]});
        }));
  }
  return result;
}

}  // namespace efce::grown
