#include "model/decomposition/rim.hpp"

namespace efce {

Heads& Heads::operator+=(const Heads& other) {
  const PerPlayer<std::uint32_t> before{indices(heads[0].size()).last,
                                        indices(heads[1].size()).last};
  for (const Player player : {0, 1}) {
    heads[player].insert(heads[player].end(), other.heads[player].begin(),
                         other.heads[player].end());
    for (const auto [head, infoset] : other.to_trunk[player])
      to_trunk[player].push_back({before[player] + head, infoset});
  }
  for (const auto [first, second] : other.to_heads)
    to_heads.push_back({before[0] + first, before[1] + second});
  return *this;
}

Heads list_heads(const Region& trunk, const Region& subgame) {
  Heads found;
  PerPlayer<std::vector<std::uint32_t>> numbers;
  for (const Player player : {0, 1}) {
    const SequenceTree& tree = subgame.trees[player];
    numbers[player].assign(tree.infosets().size(), kNoIndex);
    for (const Infoset infoset : tree.infosets()) {
      const Sequence parent = tree[infoset].parent;
      if (!tree[infoset].own || tree.owns(parent)) continue;
      const InfosetRecord& above = trunk.trees[player][tree[tree.infoset_of(parent)].in_trunk];
      numbers[player][infoset] = found.heads[player].size();
      found.heads[player].push_back({tree[infoset].key, above.sequence(tree.action_of(parent))});
    }
  }
  for (const Player player : {0, 1}) {
    for (const Infoset infoset : subgame.trees[player].infosets()) {
      const std::uint32_t head = numbers[player][infoset];
      if (head == kNoIndex) continue;
      for (const Link& link : subgame.layout.links(player, infoset)) {
        const InfosetRecord& other = subgame.trees[1 - player][link.other];
        if (!other.own) found.to_trunk[player].push_back({head, other.in_trunk});
        if (player == 0 && numbers[1][link.other] != kNoIndex)
          found.to_heads.push_back({head, numbers[1][link.other]});
      }
    }
  }
  return found;
}

Region make_rim(const Region& trunk, const Heads& heads) {
  Region rim;
  rim.has_chance = true;
  // Each infoset's place in the rim: first the trunk's infosets, and then the heads.
  PerPlayer<std::vector<Infoset>> places;
  for (const Player player : {0, 1}) {
    std::vector<InfosetRecord> found;
    for (const Infoset infoset : trunk.trees[player].infosets()) {
      InfosetRecord& record = found.emplace_back(trunk.trees[player][infoset]);
      record.own = false;
      record.in_trunk = infoset;
    }
    for (const auto [key, parent] : heads.heads[player])
      found.push_back(
          {.key = key, .parent = parent, .first = Sequence(found.back().sequences().last)});
    rim.trees[player] = SequenceTree(found, places[player]);
  }
  const auto place_of_head = [&](Player player, std::uint32_t head) {
    return places[player][trunk.trees[player].infosets().size() + head];
  };
  PerPlayer<JaggedArray<Infoset>> met;
  for (const Player player : {0, 1}) {
    met[player] = JaggedArray<Infoset>::collect(places[player].size(), [&](const auto& put) {
      for (const Infoset infoset : trunk.trees[player].infosets()) {
        for (const Link& link : trunk.layout.links(player, infoset))
          put(places[player][infoset], places[1 - player][link.other]);
      }
      for (const auto [head, other] : heads.to_trunk[player])
        put(place_of_head(player, head), places[1 - player][other]);
      for (const auto pair : heads.to_heads)
        put(place_of_head(player, pair[player]), place_of_head(1 - player, pair[1 - player]));
    });
  }
  rim.layout = Layout(rim.trees, met);
  return rim;
}

}  // namespace efce
