// The payoffs at a wide infoset, as a matrix. Written out, the deviations there take a term for
// each trigger, action and choice of the others, which is cubic in a matrix game. As dense gates,
// which multiply one matrix by each trigger's row of the plan, they take only its square.
#pragma once

#include <vector>

#include "model/decomposition/region.hpp"
#include "model/plan/trigger.hpp"

namespace efce {

/// The columns of an infoset's payoff matrix: the other players' sequences at the leaves that its
/// actions reach directly, in ascending order. There are none unless the deviations are worth
/// writing as dense gates, which takes many triggers, many columns and few gaps in the matrix.
class MatrixColumns {
 public:
  MatrixColumns(const Region& region, Player player, Infoset infoset, TriggerKinds kinds);

  [[nodiscard]] std::size_t size() const { return leaves_.size(); }
  /// The situation at one of the column's leaves.
  [[nodiscard]] Situation operator[](std::size_t column) const {
    return region_.leaves[leaves_[column]].sequences;
  }
  [[nodiscard]] std::size_t column_of(std::uint32_t leaf) const;

 private:
  /// Whether one leaf's column comes before another's.
  [[nodiscard]] bool is_before(std::uint32_t one, std::uint32_t other) const;

  const Region& region_;
  Player player_;
  std::vector<std::uint32_t> leaves_;
};

}  // namespace efce
