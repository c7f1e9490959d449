// The tables that meet the consistency equations. They include every true plan, and where a diagram
// is needed also tables that no mediator can play. So the best of them bounds the welfare of all
// plans from above, with a circuit that is only as large as the table.
#pragma once

#include "solvers/spaces/scaled_extensions.hpp"

namespace efce {

/// Each entry is written by a split at the last of its infosets that play meets. The other
/// equations are required. Every split is of entries, so a table holds shares that give it.
class NoSignalling final : public ScaledExtensions {
 public:
  explicit NoSignalling(const Region& subgame) : ScaledExtensions(subgame), subgame_(subgame) {}

  void for_each(ExtensionVisitor& visitor) const override;

 private:
  const Region& subgame_;
};

}  // namespace efce
