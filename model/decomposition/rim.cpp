#include "model/decomposition/rim.hpp"

#include "model/decomposition/borrowed.hpp"

namespace efce {

Heads& Heads::operator+=(const Heads& other) {
  heads.resize(std::max(heads.size(), other.heads.size()));
  const auto renumbered = [&](PlayersInfoset head) {
    return PlayersInfoset{head.player, Infoset(heads[head.player].size() + head.infoset)};
  };
  for (const auto [head, infoset] : other.to_trunk) to_trunk.push_back({renumbered(head), infoset});
  for (const auto [first, second] : other.to_heads)
    to_heads.push_back({renumbered(first), renumbered(second)});
  for (const Player player : players_of(other.heads))
    std::ranges::copy(other.heads[player], std::back_inserter(heads[player]));
  return *this;
}

Heads list_heads(const Region& trunk, const Region& subgame) {
  Heads found;
  ByPlayer<std::vector<Infoset>> numbers;
  for (const Player player : subgame.players()) {
    const SequenceTree& tree = subgame.trees[player];
    auto& heads = found.heads.emplace_back();
    numbers.emplace_back(tree.infosets().size(), Infoset(kNoIndex));
    for (const Infoset infoset : tree.infosets()) {
      const Sequence parent = tree[infoset].parent;
      if (!tree[infoset].own || tree.owns(parent)) continue;
      numbers[player][infoset] = Infoset(heads.size());
      heads.push_back({tree[infoset].key, sequence_in_trunk(trunk, subgame, player, parent)});
    }
  }
  for (const Player player : subgame.players()) {
    for (const Infoset infoset : subgame.trees[player].infosets()) {
      const PlayersInfoset head{player, numbers[player][infoset]};
      if (head.infoset == kNoIndex) continue;
      subgame.for_each_connected({player, infoset}, [&](PlayersInfoset other) {
        const InfosetRecord& record = subgame.trees[other.player][other.infoset];
        if (!record.own) found.to_trunk.push_back({head, {other.player, record.in_trunk}});
        const Infoset other_head = numbers[other.player][other.infoset];
        if (player < other.player && other_head != kNoIndex)
          found.to_heads.push_back({head, {other.player, other_head}});
      });
    }
  }
  return found;
}

Region make_rim(const Region& trunk, const Heads& heads) {
  Region rim;
  rim.has_chance = true;
  // Each infoset's place in the rim: first the trunk's infosets, and then the heads.
  ByPlayer<std::vector<Infoset>> places;
  for (const Player player : trunk.players()) {
    std::vector<InfosetRecord> found;
    for (const Infoset infoset : trunk.trees[player].infosets()) {
      InfosetRecord& record = found.emplace_back(trunk.trees[player][infoset]);
      record.own = false;
      record.in_trunk = infoset;
    }
    if (!heads.heads.empty()) {
      for (const auto [key, parent] : heads.heads[player])
        found.push_back(
            {.key = key, .parent = parent, .first = Sequence(found.back().sequences().last)});
    }
    rim.trees.emplace_back(found, places.emplace_back());
  }

  const auto placed = [&](PlayersInfoset own) {
    return PlayersInfoset{own.player, places[own.player][own.infoset]};
  };
  const auto placed_head = [&](PlayersInfoset head) {
    return placed(
        {head.player, Infoset(trunk.trees[head.player].infosets().size() + head.infoset)});
  };
  std::vector<Connection> connections;
  for (const Player player : trunk.players()) {
    for (const Infoset infoset : trunk.trees[player].infosets()) {
      trunk.for_each_connected({player, infoset}, [&](PlayersInfoset other) {
        if (player < other.player)
          connections.push_back({placed({player, infoset}), placed(other)});
      });
    }
  }
  for (const auto [head, other] : heads.to_trunk)
    connections.push_back({placed_head(head), placed(other)});
  for (const auto [first, second] : heads.to_heads)
    connections.push_back({placed_head(first), placed_head(second)});

  std::vector<Sequence> situations;
  trunk.for_each_entry([&](Situation situation, Entry /*entry*/) {
    for (const Player player : trunk.players()) {
      const SequenceTree& tree = trunk.trees[player];
      const Infoset infoset = places[player][tree.infoset_of(situation[player])];
      situations.push_back(rim.trees[player][infoset].sequence(tree.action_of(situation[player])));
    }
  });
  rim.layout = Layout(rim.trees, situations, connections);
  return rim;
}

}  // namespace efce
