// Every infoset of a game with its number and labels, for files that speak of the whole game.
#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

#include "efce/game.hpp"
#include "efce/plan.hpp"
#include "model/game/players.hpp"

namespace efce {

/// A sequence of each player, as files name them.
using SituationName = ByPlayer<SequenceName>;

/// One entry of a plan, as files give it.
struct PlanRow {
  SituationName situation;
  double probability = 0;
  /// The row's line in its file, or 0 if the row follows from those that are listed there.
  std::int64_t line = 0;
};

struct CatalogInfoset {
  std::int64_t number = 0;
  Key key = 0;
  SequenceName parent;
  std::string name;
  std::vector<std::string> action_labels;
};

/// Each player's infosets in the order of a depth-first walk, so parents come first.
using Catalog = ByPlayer<std::vector<CatalogInfoset>>;

Catalog list_infosets(const Game& game);

/// Whether there is no chance, and each player has one infoset, which every play comes to.
bool is_matrix_game(const Game& game);

/// Each player's action probabilities, by infoset number. An infoset that is left out is one
/// that the player's own moves never reach.
using Behaviour = ByPlayer<std::unordered_map<std::int64_t, std::vector<double>>>;

}  // namespace efce
