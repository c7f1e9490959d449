#include "solvers/spaces/equations.hpp"

#include <algorithm>
#include <tuple>

namespace efce {
namespace {

/// Calls `visit(whole, actions)` for each consistency equation of a player's infoset against the
/// actions of the other infoset.
template <typename Visit>
void for_each_equation(const Region& subgame, Player player, const PerPlayer<Infoset>& pair,
                       Entry start, const Visit& visit) {
  if (pair[player] == kDummyInfoset) return;
  const InfosetRecord& infoset = subgame.trees[player][pair[player]];
  const InfosetRecord& other = subgame.trees[1 - player][pair[1 - player]];
  const Block block = subgame.block(player, pair[player], {pair[1 - player], start});
  for (const auto action : indices(other.actions)) {
    PerPlayer<Sequence> whole{infoset.parent, infoset.parent};
    whole[1 - player] = other.sequence(action);
    visit(subgame.entry(whole),
          ActionEntries{block.at(0, action), block.player_stride, infoset.actions});
  }
}

/// Blocks go in the order of player 1's infosets and then player 2's, which puts parents first.
void list_equations(const PairLayout& layout, const Region& subgame, double weight,
                    ExtensionVisitor& visitor) {
  for (const Infoset first : subgame.trees[0].infosets()) {
    for (const Link& link : layout.links(0, first)) {
      if (link.start >= layout.own_entries()) continue;
      const PerPlayer<Infoset> pair{first, link.other};
      const auto lateness = [&](Player player) {
        const InfosetRecord& record = subgame.trees[player][pair[player]];
        return std::tuple(record.own, record.depth);
      };
      const Player later = lateness(1) > lateness(0) ? 1 : 0;
      for_each_equation(subgame, later, pair, link.start, [&](Entry whole, ActionEntries actions) {
        visitor.split({&whole, 1}, actions);
      });
      for_each_equation(
          subgame, 1 - later, pair, link.start,
          [&](Entry whole, ActionEntries actions) { visitor.require(whole, actions, weight); });
    }
  }
}

/// The forward equations are the splits. Where two infosets come in either order, two of those
/// share entries, and the later one is required as well.
void list_equations(const SituationLayout& layout, const Region& subgame, double weight,
                    ExtensionVisitor& visitor) {
  std::vector<bool> is_written(layout.own_entries());
  std::vector<bool> is_required;
  layout.for_each_equation(subgame.trees, [&](const Equation& equation) {
    const auto written =
        std::ranges::count_if(equation.actions, [&](Entry entry) { return is_written[entry]; });
    is_required.push_back(!equation.is_forward || written > 0);
    if (!equation.is_forward || written == std::ssize(equation.actions)) return;
    visitor.split({&equation.whole, 1}, ActionEntries::of(equation.actions));
    for (const Entry entry : equation.actions) is_written[entry] = true;
  });
  auto next = is_required.cbegin();
  layout.for_each_equation(subgame.trees, [&](const Equation& equation) {
    if (*next++) visitor.require(equation.whole, ActionEntries::of(equation.actions), weight);
  });
}

void list_forward_equations(const PairLayout& layout, const Region& region,
                            ExtensionVisitor& visitor) {
  for (const Infoset first : region.trees[0].infosets()) {
    stop_point();
    for (const Link& link : layout.links(0, first)) {
      if (link.start >= layout.own_entries()) continue;
      for_each_equation(region, layout.comes_later(0, first, link) ? 0 : 1, {first, link.other},
                        link.start, [&](Entry whole, ActionEntries actions) {
                          visitor.split({&whole, 1}, actions);
                        });
    }
  }
}

void list_forward_equations(const SituationLayout& layout, const Region& region,
                            ExtensionVisitor& visitor) {
  layout.for_each_equation(region.trees, [&](const Equation& equation) {
    if (equation.is_forward)
      visitor.split({&equation.whole, 1}, ActionEntries::of(equation.actions));
  });
}

}  // namespace

void ForwardEquations::for_each(ExtensionVisitor& visitor) const {
  region_.layout.visit(
      [&](const auto& layout) { list_forward_equations(layout, region_, visitor); });
}

void NoSignalling::for_each(ExtensionVisitor& visitor) const {
  // An entry counts in the payoffs times a leaf's chance, and so should an error in it.
  double weight = 0;
  for (const Leaf leaf : subgame_.leaves) weight += leaf.chance / subgame_.leaves.size();
  subgame_.layout.visit(
      [&](const auto& layout) { list_equations(layout, subgame_, weight, visitor); });
}

}  // namespace efce
