// Tables that are filled straight from the consistency equations, with a circuit that is only as
// large as the table. Every split is of entries, so a table holds shares that give it.
#pragma once

#include "solvers/spaces/scaled_extensions.hpp"

namespace efce {

/// The tables that meet all consistency equations. They include every true plan, and where a
/// diagram is needed also tables that no sealed mediator can play. So the best of them bounds the
/// welfare of all its plans from above. Each entry is written by a split at the last of its
/// infosets that play meets. The other equations are required.
class NoSignalling final : public ScaledExtensions {
 public:
  explicit NoSignalling(const Region& subgame) : ScaledExtensions(subgame), subgame_(subgame) {}

  void for_each(ExtensionVisitor& visitor) const override;

 private:
  const Region& subgame_;
};

/// The plans of an informed mediator, which at each node divides each situation among the mover's
/// actions as it likes. Each forward equation is a split, so no two of the region's infosets may
/// come in either order.
class ForwardEquations final : public ScaledExtensions {
 public:
  explicit ForwardEquations(const Region& region) : ScaledExtensions(region), region_(region) {}

  void for_each(ExtensionVisitor& visitor) const override;

 private:
  const Region& region_;
};

}  // namespace efce
