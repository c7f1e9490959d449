#include "model/decomposition/rules_hash.hpp"

#include <bit>

namespace efce {
namespace {

Key extend_by_sequence(Key key, const SequenceName& name) {
  return extend_key(extend_key(key, name.infoset), name.action);
}

std::uint64_t leading_bits(double payoff) {
  constexpr unsigned kDropped = 14;
  return (std::bit_cast<std::uint64_t>(payoff + 0.0) + (1U << (kDropped - 1))) >> kDropped;
}

}  // namespace

Key hash_rules(const Region& region) {
  // A sum, which does not depend on the order in which a region keeps things.
  Key sum = 0;
  for (const Player player : region.players()) {
    const SequenceTree& tree = region.trees[player];
    for (const Infoset infoset : tree.infosets_below(kEmptySequence)) {
      const InfosetRecord& record = tree[infoset];
      const Key own = extend_key(extend_key(player, record.number), record.actions);
      sum += extend_by_sequence(own, tree.name(record.parent));
    }
  }
  for (const Leaf leaf : region.leaves) {
    Key key = 0;
    for (const Player player : region.players()) {
      key = extend_by_sequence(key, region.trees[player].name(leaf.sequences[player]));
      key = extend_key(key, leading_bits(leaf.payoffs[player]));
    }
    sum += leaf.chance == 1 ? key : extend_key(key, leading_bits(leaf.chance));
  }
  return sum;
}

}  // namespace efce
