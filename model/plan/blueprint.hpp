// The plan that a refinement starts from and must not fall behind.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "efce/summary.hpp"
#include "model/decomposition/cut.hpp"
#include "model/game/catalog.hpp"

namespace efce {

/// Any plan that can be read region by region, by many threads at once.
class Blueprint {
 public:
  virtual ~Blueprint() = default;
  /// The region's own and borrowed entries.
  [[nodiscard]] virtual Table table(const Region& region) const = 0;
  /// Whether every entry is known to be positive.
  [[nodiscard]] virtual bool has_full_support() const { return false; }
  /// Throws `InputError` if the blueprint is not a plan of the game for this mediator.
  virtual void check(const Cut& /*cut*/, MediatorKind /*mediator*/) const {}
};

/// Each player follows a strategy of their own, so an entry is a product.
class ProductBlueprint : public Blueprint {
 public:
  [[nodiscard]] Table table(const Region& region) const final;
  /// The probability of each action.
  [[nodiscard]] virtual std::vector<double> strategy(Player player,
                                                     const InfosetRecord& infoset) const = 0;
};

std::unique_ptr<ProductBlueprint> uniform_blueprint();
/// Plays an action in proportion to 1 + width x e, with e in [-1, 1] hashed from the seed, the
/// player, the infoset's number and the action.
std::unique_ptr<ProductBlueprint> jittered_blueprint(double width, std::int64_t seed);
std::unique_ptr<ProductBlueprint> behaviour_blueprint(Behaviour behaviour);

/// A plan given entry by entry, sorted by situation. Entries that are left out are 0.
class ListedBlueprint final : public Blueprint {
 public:
  ListedBlueprint(std::vector<PlanRow> rows, std::string file)
      : rows_(std::move(rows)), file_(std::move(file)) {}
  [[nodiscard]] Table table(const Region& region) const override;
  /// Names a row that is no entry of the game's plan, or a consistency equation that does not hold.
  void check(const Cut& cut, MediatorKind mediator) const override;

 private:
  template <typename Visit>
  void match(const Region& region, const Visit& visit) const;

  std::vector<PlanRow> rows_;
  std::string file_;
};

/// A number in [0, 1) that a key stands for.
inline double unit_interval(Key key) { return static_cast<double>(key >> 11U) * 0x1p-53; }

}  // namespace efce
