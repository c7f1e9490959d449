#include "solvers/footprint.hpp"

#include <algorithm>

#include "solvers/formulation/payoff_matrix.hpp"
#include "solvers/presolve/presolve.hpp"
#include "solvers/registry.hpp"

namespace efce {
namespace {

constexpr MemoryModel kFolding{.per_term = 0, .per_wire_or_form = 14};
constexpr MemoryModel kDominance{.per_term = 12, .per_wire_or_form = 4};

/// Each row and each column of a dense gate takes the memory of this many terms. A column's is
/// mostly for the few rows that PDHG writes out.
constexpr std::int64_t kTermsOfARow = 2;
constexpr std::int64_t kTermsOfAColumn = 12;

/// The bytes of a circuit, and of what is held beside it.
double bytes_of(const Circuit& circuit, MemoryModel beside) {
  return static_cast<double>(
      (sizeof(Term) + beside.per_term) * circuit.terms.items.size() +
      beside.per_wire_or_form * (circuit.wire_count() + circuit.form_count()) +
      9 * circuit.gates.size() + 4 * (circuit.form_count() + circuit.entries.size()));
}

}  // namespace

PayoffTerms count_payoff_terms(const Region& subgame, const TrunkSlots& slots) {
  PayoffTerms terms;
  for (const Player player : subgame.players()) {
    const SequenceTree& tree = subgame.trees[player];
    // For each sequence, the number of triggers from which a player can go on to play it.
    std::vector<std::int64_t> triggers_above(tree.sequences().size());
    for (const Infoset infoset : tree.infosets()) {
      const std::vector<Trigger> triggers = triggers_at(slots.triggers(player), tree, infoset);
      const std::int64_t count = triggers_above[tree[infoset].parent] + std::ssize(triggers);
      for (const Sequence sequence : tree[infoset].sequences()) triggers_above[sequence] = count;
      for (const Trigger& trigger : triggers) {
        if (trigger.excluded) --triggers_above[*trigger.excluded];
      }
    }
    for (const Leaf leaf : subgame.leaves) {
      if (leaf.payoffs[player] != 0) terms.plain += triggers_above[leaf.sequences[player]];
    }
    for (const Infoset infoset : tree.infosets()) {
      const auto columns =
          std::ssize(MatrixColumns(subgame, player, infoset, slots.triggers(player)));
      if (columns == 0) continue;
      const InfosetRecord& record = tree[infoset];
      const auto leaves =
          subgame.leaves_by_sequence[player].slice(record.first, record.sequences().last);
      const auto paying = std::ranges::count_if(
          leaves, [&](auto leaf) { return subgame.leaves[leaf].payoffs[player] != 0; });
      const std::int64_t dense = kTermsOfARow * record.actions + kTermsOfAColumn * columns;
      terms.saved_by_dense_gates += triggers_above[record.first] * (paying - dense);
    }
  }
  return terms;
}

std::vector<double> measure_footprints(const Problem& problem,
                                       const TerminationCriteria& criteria) {
  const auto extensions = problem.extensions();
  std::vector<double> shares = extensions->extend(problem.blueprint.table(problem.subgame));
  Circuit built = build_circuit(problem, *extensions, shares, problem.circuit_scale()).circuit;
  const double folding = bytes_of(built, kFolding);
  const double dominance = bytes_of(built, kDominance);
  const auto [circuit, unfolding] =
      presolve(std::move(built), shares, criteria, /*may_force_zeros=*/false);
  const double presolving = unfolding.copies.empty() ? dominance : folding;
  const auto copies = static_cast<double>(sizeof(Unfolding::Copy) * unfolding.copies.size());
  std::vector<double> peaks;
  for (const SolverType& type : solver_types())
    peaks.push_back(
        std::max(presolving, copies + bytes_of(circuit, type.memory(circuit, criteria))));
  return peaks;
}

}  // namespace efce
