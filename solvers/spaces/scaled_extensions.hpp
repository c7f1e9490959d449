// A region's entries as scaled extensions: a list of splits and sums that fills its table. Any
// shares at the splits give a plan, and every plan comes from some shares, so no solver needs to
// enforce what makes a table a plan. A `PlanSpace` says which splits and sums those are.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solvers/spaces/extension_visitor.hpp"
#include "solvers/spaces/frontier.hpp"

namespace efce {

/// Splits and sums act on an *extended table*: the region's entries, borrowed ones too, and after
/// them the flows of its diagram, if it has one.
class ScaledExtensions {
 public:
  /// A subgame stands alone, or is the body of a joint run, whose opening has the trunk's splits.
  enum class Scope { kSubgame, kOpening, kBody };

  /// A state of a body's diagram that the opening's flows lead to, and the place of the mass that
  /// they bring.
  struct Entrance {
    StateHash state = 0;
    Entry mass;
  };

  explicit ScaledExtensions(const Region& region) : entries_(region.layout.entries()) {}
  virtual ~ScaledExtensions() = default;

  /// Lists the splits and sums, each after those that write what it reads.
  virtual void for_each(ExtensionVisitor& visitor) const = 0;
  /// Without flows a table is its own extended table, and so holds shares that give it.
  [[nodiscard]] virtual std::uint32_t flow_count() const { return 0; }
  /// The opening writes the entrances' masses, and a body reads them.
  [[nodiscard]] virtual std::span<const Entrance> entrances() const { return {}; }
  /// The extended table of a blueprint that the plan space takes.
  [[nodiscard]] virtual std::vector<double> extend(Table blueprint) const { return blueprint; }

  [[nodiscard]] std::size_t table_size() const { return entries_ + flow_count(); }
  /// This ratio is under 1 with public chance, and has no bound with private chance.
  [[nodiscard]] double flows_per_entry() const {
    return static_cast<double>(flow_count()) / static_cast<double>(entries_);
  }

  /// Takes an extended table that has the trunk's values, and a share in the place of each action
  /// of each split. Replaces the shares by their plan. A split whose shares are all 0 is even.
  void fill(std::span<double> shares) const;
  /// The entries of an extended table.
  [[nodiscard]] Table without_flows(std::vector<double> extended) const;

  /// An extended table whose flows add up to the entries of `table`, or nothing if `extend` does
  /// not find one. Any flows that `table` has are not read.
  [[nodiscard]] std::optional<std::vector<double>> recover(std::span<const double> table) const;

 private:
  std::size_t entries_;
};

}  // namespace efce
