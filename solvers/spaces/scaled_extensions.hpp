// A subgame's entries as scaled extensions: a list of splits and sums that fills its table. Any
// shares at the splits give a plan, and every plan comes from some shares, so no solver needs to
// enforce what makes a table a plan. They come from decomposer.hpp, or with chance from
// diagram.hpp.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solvers/spaces/diagram.hpp"

namespace efce {

/// Splits and sums act on an *extended table*: the subgame's entries, borrowed ones too, and after
/// them the flows of its diagram, if it has one.
class ScaledExtensions {
 public:
  explicit ScaledExtensions(const Region& subgame);
  /// With this diagram of it, or with none.
  ScaledExtensions(const Region& subgame, std::optional<Diagram> diagram)
      : subgame_(subgame), diagram_(std::move(diagram)) {}

  [[nodiscard]] std::size_t table_size() const {
    return subgame_.layout.entries() + (diagram_ ? diagram_->flow_count() : 0);
  }
  [[nodiscard]] std::span<const Diagram::Entrance> entrances() const {
    return diagram_ ? diagram_->entrances() : std::span<const Diagram::Entrance>();
  }
  /// Whether a table alone is an extended one, and so holds shares that give it.
  [[nodiscard]] bool are_of_entries() const { return !diagram_; }
  /// 0 without chance, under 1 with public chance, and without bound with private chance.
  [[nodiscard]] double flows_per_entry() const {
    return diagram_ ? static_cast<double>(diagram_->flow_count()) / subgame_.layout.entries() : 0;
  }

  /// The extended table of a blueprint. With chance it must be a product of two strategies.
  [[nodiscard]] std::vector<double> extend(Table blueprint) const;

  void for_each(ExtensionVisitor& visitor) const;

  /// The table that an extended one gives which has the trunk's values, and shares in the place of
  /// each split's parts. A split whose shares are all 0 is even.
  [[nodiscard]] Table expand(std::vector<double> shares) const;
  /// The same in place, so that the flows are kept.
  void fill(std::span<double> shares) const;

 private:
  const Region& subgame_;
  std::optional<Diagram> diagram_;
};

}  // namespace efce
