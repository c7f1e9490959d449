#include "solvers/spaces/no_signalling.hpp"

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
    visit(subgame.entry(player, infoset.parent, other.sequence(action)),
          ActionEntries{block.at(0, action), block.player_stride, infoset.actions});
  }
}

}  // namespace

/// Blocks go in the order of player 1's infosets and then player 2's, which puts parents first.
void NoSignalling::for_each(ExtensionVisitor& visitor) const {
  // An entry counts in the payoffs times a leaf's chance, and so should an error in it.
  double weight = 0;
  for (const Leaf& leaf : subgame_.leaves) weight += leaf.chance / subgame_.leaves.size();
  for (const Infoset first : subgame_.trees[0].infosets()) {
    for (const Link& link : subgame_.layout.links(0, first)) {
      if (link.start >= subgame_.layout.own_entries()) continue;
      const PerPlayer<Infoset> pair{first, link.other};
      const auto lateness = [&](Player player) {
        const InfosetRecord& record = subgame_.trees[player][pair[player]];
        return std::tuple(record.own, record.depth);
      };
      const Player later = lateness(1) > lateness(0) ? 1 : 0;
      for_each_equation(subgame_, later, pair, link.start, [&](Entry whole, ActionEntries actions) {
        visitor.split({&whole, 1}, actions);
      });
      for_each_equation(
          subgame_, 1 - later, pair, link.start,
          [&](Entry whole, ActionEntries actions) { visitor.require(whole, actions, weight); });
    }
  }
}

}  // namespace efce
