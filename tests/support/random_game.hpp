// Small games and blueprints drawn from a seed, with the corners that the built-in games lack.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "efce/game.hpp"
#include "model/plan/blueprint.hpp"
#include "model/settings.hpp"

namespace efce::test {

/// No random game is deeper, so a cut here lies below every leaf.
constexpr int kRandomGameDepth = 6;

/// From this seed on, games have chance nodes.
constexpr int kFirstChanceSeed = 1000;

/// From this seed on, games have three or four players, and one in nine has a single player. Half
/// of them have chance nodes. Earlier games have two players.
constexpr int kFirstManySeed = 2000;

/// The first `count` seeds of two players without chance, as many with it, and half as many of
/// other numbers of players.
std::vector<int> random_seeds(int count);

/// It has hidden moves, early leaves, players who move twice in a row, infosets with one action
/// and infosets that span depths. Seed 0 gives a single leaf, and seed 1 equal payoffs.
/// Chance, if any, moves at the root or further down, and is seen by any of the players.
/// Some of its nodes have one outcome, and some outcomes have probability 0.
std::unique_ptr<Game> random_game(int seed);

/// The same game, in which each action at two of the depths has a twin that does just the same.
/// Only the mover sees which is taken at the first of them, and all players do at the second.
std::unique_ptr<Game> random_game_with_twins(int seed);

inline constexpr std::array<Concept, 3> kConcepts{Concept::kEfce, Concept::kEfcce, Concept::kNfcce};

/// Of either sign. For every third seed one of them is 0.
WelfareWeights random_weights(int seed);

/// Any concept, and for about half of the seeds each of: an informed mediator, some committed
/// players, and the blueprint's payoffs as floors.
SafetySettings random_safety(int seed);

/// For odd seeds, about a third of the actions have probability 0.
std::unique_ptr<Blueprint> random_blueprint(int seed);

}  // namespace efce::test
