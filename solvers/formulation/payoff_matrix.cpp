#include "solvers/formulation/payoff_matrix.hpp"

#include <algorithm>

namespace efce {
namespace {

/// Up to this many terms are written out, as presolve can work on those and not on dense gates.
constexpr std::size_t kMostPlainTerms = 4'000'000;
/// A dense gate has a wire for each action, which costs as much as several terms.
constexpr std::size_t kLeastColumns = 16;

}  // namespace

MatrixColumns::MatrixColumns(const Region& region, Player player, Infoset infoset,
                             TriggerKinds kinds)
    : region_(region), player_(player) {
  const InfosetRecord& record = region.trees[player][infoset];
  const auto leaves =
      region.leaves_by_sequence[player].slice(record.first, record.sequences().last);
  if (!record.own || record.actions * leaves.size() <= kMostPlainTerms ||
      triggers_at(kinds, region.trees[player], infoset).size() < record.actions)
    return;
  leaves_.assign(leaves.begin(), leaves.end());
  std::ranges::sort(leaves_, [&](auto one, auto other) { return is_before(one, other); });
  const auto repeats =
      std::ranges::unique(leaves_, [&](auto one, auto next) { return !is_before(one, next); });
  leaves_.erase(repeats.begin(), repeats.end());
  const bool is_dense = 4 * leaves.size() >= record.actions * size();
  if (size() < kLeastColumns || !is_dense) leaves_.clear();
  leaves_.shrink_to_fit();
}

std::size_t MatrixColumns::column_of(std::uint32_t leaf) const {
  const auto is_earlier = [&](std::uint32_t column) { return is_before(column, leaf); };
  return std::ranges::partition_point(leaves_, is_earlier) - leaves_.begin();
}

bool MatrixColumns::is_before(std::uint32_t one, std::uint32_t other) const {
  const Situation first = region_.leaves[one].sequences;
  const Situation second = region_.leaves[other].sequences;
  for (const Player each : region_.players()) {
    if (each != player_ && first[each] != second[each]) return first[each] < second[each];
  }
  return false;
}

}  // namespace efce
