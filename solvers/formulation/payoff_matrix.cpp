#include "solvers/formulation/payoff_matrix.hpp"

#include <algorithm>

namespace efce {
namespace {

/// Up to this many terms are written out, as presolve can work on those and not on dense gates.
constexpr std::size_t kMostPlainTerms = 4'000'000;
/// A dense gate has a wire for each action, which costs as much as several terms.
constexpr std::size_t kLeastColumns = 16;

}  // namespace

std::vector<Sequence> matrix_columns(const Region& region, Player player, Infoset infoset,
                                     Concept solution_concept) {
  const InfosetRecord& record = region.trees[player][infoset];
  const auto leaves =
      region.leaves_by_sequence[player].slice(record.first, record.sequences().last);
  if (!record.own || record.actions * leaves.size() <= kMostPlainTerms ||
      triggers_at(solution_concept, region.trees[player], infoset).size() < record.actions)
    return {};
  std::vector<Sequence> columns;
  columns.reserve(leaves.size());
  for (const auto leaf : leaves) columns.push_back(region.leaves[leaf].sequences[1 - player]);
  std::ranges::sort(columns);
  columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
  const bool is_dense = 4 * leaves.size() >= record.actions * columns.size();
  if (columns.size() < kLeastColumns || !is_dense) return {};
  columns.shrink_to_fit();
  return columns;
}

}  // namespace efce
