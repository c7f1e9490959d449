// Which tables count as plans, by which splits and sums they are filled, and which blueprints
// serve. The functions at the end are the one place where a game gets its plan space.
#pragma once

#include <memory>
#include <optional>

#include "efce/summary.hpp"
#include "model/decomposition/rim.hpp"
#include "model/settings.hpp"
#include "solvers/spaces/diagram_size.hpp"
#include "solvers/spaces/scaled_extensions.hpp"

namespace efce {

/// A plan space has no state, so any thread may use it.
class PlanSpace {
 public:
  using Scope = ScaledExtensions::Scope;

  virtual ~PlanSpace() = default;

  /// Whether any consistent table may be a blueprint. If not, a product of the players' own
  /// strategies may, and so may an earlier result where no trunk is kept.
  [[nodiscard]] virtual bool takes_any_blueprint() const = 0;

  /// Whether a search grows a diagram, in place of using the extensions or before it does.
  [[nodiscard]] virtual DiagramUse use() const { return DiagramUse::kFull; }

  /// The splits and sums that fill a region's table. The result may refer to the region.
  [[nodiscard]] virtual std::unique_ptr<ScaledExtensions> extensions(const Region& region,
                                                                     Scope scope) const = 0;
  /// What those extensions would hold beyond the region's entries, found without making them.
  /// Returns nothing if that is over `most_flows` flows.
  [[nodiscard]] virtual std::optional<DiagramSize> measure(const Region& region, Scope scope,
                                                           std::int64_t most_flows) const = 0;

  /// What the opening of a joint run must know of one subgame.
  [[nodiscard]] virtual Heads heads(const Region& trunk, const Region& subgame) const = 0;
  /// The region whose extensions are that opening's, given the heads of all subgames. It may be the
  /// trunk itself.
  [[nodiscard]] virtual std::shared_ptr<const Region> opening(const Region& trunk,
                                                              const Heads& heads) const = 0;
};

/// The plan space of a subgame that is refined by itself, which may be simpler than its game's.
const PlanSpace& plan_space_of(const Region& subgame, MediatorKind mediator,
                               DiagramUse use = DiagramUse::kFull);

struct DiagramChoice {
  DiagramUse use = DiagramUse::kFull;
  /// The size of the full diagram, which is 0 if that is never built.
  DiagramSize size;
};

/// What `solver.diagram` comes to for a subgame. Returns nothing if telling that takes a count of
/// over `most_flows` flows.
std::optional<DiagramChoice> choose_diagram(const Region& subgame, MediatorKind mediator,
                                            DiagramKind kind, std::int64_t most_flows);

/// The plan space of a whole game. The second form may have to walk all of the game.
const PlanSpace& plan_space_of(const GameSize& game, MediatorKind mediator);
const PlanSpace& plan_space_of(const Game& game, MediatorKind mediator);

}  // namespace efce
