#include "model/game/catalog.hpp"

#include "model/game/walk.hpp"

namespace efce {

Catalog list_infosets(const Game& game) {
  struct Node {
    PerPlayer<SequenceName> sequences;
    /// Who moved last. Nobody's sequence changes at the start either.
    Player player = kChancePlayer;
    std::int64_t infoset = 0;
  };
  Catalog catalog;
  PerPlayer<std::unordered_map<Key, std::int64_t>> numbers;
  const auto state = game.start();
  walk(*state, Node{}, [&](Node node, int action) -> std::optional<Node> {
    if (state->action_count() == 0) return std::nullopt;
    if (node.player != kChancePlayer) node.sequences[node.player] = {node.infoset, action + 1};
    node.player = mover_of(*state);
    if (node.player == kChancePlayer) return node;
    auto& infosets = catalog[node.player];
    const Key key = state->infoset();
    const auto [place, is_new] = numbers[node.player].try_emplace(
        key, game.keys_are_numbers() ? static_cast<std::int64_t>(key) : std::ssize(infosets) + 1);
    node.infoset = place->second;
    if (is_new) {
      infosets.push_back(
          {node.infoset, key, node.sequences[node.player], state->infoset_name(), {}});
      for (int a = 0; a < state->action_count(); ++a) {
        infosets.back().action_labels.push_back(state->action_label(a));
      }
    }
    return node;
  });
  return catalog;
}

}  // namespace efce
