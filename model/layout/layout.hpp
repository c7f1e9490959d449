// Where each entry lies in a region's table. This is the one place where a region gets its kind of
// layout: two players have dense blocks of pairs, and any other number a sparse list of situations.
#pragma once

#include <variant>

#include "model/layout/pair_layout.hpp"
#include "model/layout/situation_layout.hpp"

namespace efce {

constexpr bool has_pairs(std::size_t players) { return players == 2; }

class Layout {
 public:
  Layout() = default;

  Layout(Trees trees, const DecisionNodes& nodes)
      : kind_(has_pairs(trees.size()) ? Kind(PairLayout(trees, nodes))
                                      : Kind(SituationLayout(trees, nodes))) {}

  /// Lays out a region that has no nodes. It gets at least these situations, given end to end.
  Layout(Trees trees, std::span<const Sequence> situations, std::span<const Connection> connections)
      : kind_(has_pairs(trees.size()) ? Kind(PairLayout(trees, connections))
                                      : Kind(SituationLayout(trees, situations, connections))) {}

  /// Returns `work(layout)` for the layout of the kind that this is.
  template <typename Work>
  decltype(auto) visit(const Work& work) const {  // NOLINT(modernize-use-nodiscard): it may be void
    return std::visit(work, kind_);
  }

  /// How many entries the region owns.
  [[nodiscard]] std::uint32_t own_entries() const {
    return visit([](const auto& layout) { return layout.own_entries(); });
  }
  /// How many entries the region owns or borrows.
  [[nodiscard]] std::uint32_t entries() const {
    return visit([](const auto& layout) { return layout.entries(); });
  }

  /// The blocks of a region that is known to have two players.
  [[nodiscard]] const PairLayout& pairs() const { return std::get<PairLayout>(kind_); }
  /// The situations, or null if the region has pairs.
  [[nodiscard]] const SituationLayout* situations() const {
    return std::get_if<SituationLayout>(&kind_);
  }

 private:
  using Kind = std::variant<PairLayout, SituationLayout>;

  Kind kind_;
};

}  // namespace efce
