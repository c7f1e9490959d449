// Which columns a grown diagram gains and loses between two rounds.
#pragma once

#include "solvers/grown/grown_diagram.hpp"

namespace efce::grown {

/// The player whom a new column leaves free: the one with the most combinations of actions, so that
/// fewer columns are needed.
Player usual_free_player(const Region& subgame);

struct Regrowth {
  /// Seeds the starts of pricing.
  Key seed = 0;
  std::size_t most_columns = 0;
  int threads = 1;
  bool has_objective = true;
};

/// Prices at the diagram's point, adds the columns that beat all that it has, and drops those that
/// are idle or for which there is no room. Returns the highest value of the Lagrangian that it met.
/// If pricing missed nothing, no mixture of products has more welfare than that.
///
/// New columns are of two kinds. One fixes pure continuations that pricing found. The other is a
/// *flip* of a column in use: it fixes what the free player does there, and frees the other player
/// who gains most.
double regrow(GrownDiagram& diagram, const TableCircuit& table, const Regrowth& regrowth);

}  // namespace efce::grown
