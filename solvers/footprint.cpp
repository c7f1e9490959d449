#include "solvers/footprint.hpp"

#include <algorithm>

#include "solvers/reduce.hpp"
#include "solvers/regret/regret.hpp"

namespace efce {
namespace {

/// The bytes of a circuit, and of arrays with these bytes for each term and each wire or form.
double bytes_of(const Circuit& circuit, std::size_t per_term, std::size_t per_pin) {
  return static_cast<double>((sizeof(Term) + per_term) * circuit.terms.items.size() +
                             per_pin * (circuit.wire_count() + circuit.form_count()) +
                             9 * circuit.gates.size() +
                             4 * (circuit.form_count() + circuit.entries.size()));
}

}  // namespace

std::int64_t count_payoff_terms(const Region& subgame) {
  std::int64_t terms = 0;
  for (const Player player : {0, 1}) {
    const SequenceTree& tree = subgame.trees[player];
    std::vector<std::int64_t> triggers_above(tree.infosets().size());
    for (const Infoset infoset : tree.infosets_below(kEmptySequence)) {
      triggers_above[infoset] =
          triggers_above[tree.infoset_of(tree[infoset].parent)] + tree[infoset].actions - 1;
    }
    for (const Leaf& leaf : subgame.leaves) {
      if (leaf.payoffs[player] != 0)
        terms += triggers_above[tree.infoset_of(leaf.sequences[player])];
    }
  }
  return terms;
}

Footprint measure_footprint(const Problem& problem, const Goal& goal) {
  Table weights = problem.blueprint.table(problem.subgame);
  Circuit built = build_circuit(problem, weights, problem.scale()).circuit;
  // Each figure counts a circuit, and the arrays that are held beside it at the worst moment.
  const double folding = bytes_of(built, 0, 14);
  const double presolving = bytes_of(built, 12, 4);
  const auto [circuit, unfolding] = reduce(std::move(built), weights, goal);
  const double reducing = unfolding.copies.empty() ? presolving : folding;
  const auto copies = static_cast<double>(sizeof(Unfolding::Copy) * unfolding.copies.size());
  const double regret = single_precision_will_do(circuit, goal) ? bytes_of(circuit, 24, 24)
                                                                : bytes_of(circuit, 32, 42);
  return {std::max(reducing, copies + regret),
          std::max(reducing, copies + bytes_of(circuit, 24, 70))};
}

}  // namespace efce
