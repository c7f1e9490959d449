#include "model/game/catalog.hpp"

#include "model/game/walk.hpp"

namespace efce {

Catalog list_infosets(const Game& game) {
  struct Node {
    BySeat<SequenceName> sequences;
    /// Who moved last. Nobody's sequence changes at the start either.
    Player player = kChancePlayer;
    std::int64_t infoset = 0;
  };
  const Range<Player> players = players_of(game);
  Catalog catalog(players.size());
  ByPlayer<std::unordered_map<Key, std::int64_t>> numbers(players.size());
  const auto state = game.start();
  walk(*state, Node{}, [&](Node node, int action) -> std::optional<Node> {
    if (state->action_count() == 0) return std::nullopt;
    if (node.player != kChancePlayer) node.sequences[node.player] = {node.infoset, action + 1};
    node.player = mover_of(*state, players);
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

bool is_matrix_game(const Game& game) {
  const Range<Player> players = players_of(game);
  BySeat<std::optional<Key>> infosets;
  bool is_matrix = true;
  const auto state = game.start();
  // With perfect recall no path meets an infoset twice, so a leaf's depth counts who has moved.
  walk(*state, std::size_t{0},
       [&](std::size_t depth, int /*action*/) -> std::optional<std::size_t> {
         if (state->action_count() == 0) {
           is_matrix = is_matrix && depth == players.size();
         } else if (const Player mover = mover_of(*state, players); mover == kChancePlayer) {
           is_matrix = false;
         } else {
           if (!infosets[mover]) infosets[mover] = state->infoset();
           is_matrix = is_matrix && infosets[mover] == state->infoset();
         }
         return is_matrix ? std::optional(depth + 1) : std::nullopt;
       });
  return is_matrix;
}

}  // namespace efce
