// The reports: one self-contained HTML page about a finished run, or about a sweep.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "efce/summary.hpp"
#include "io/json/comparison.hpp"
#include "model/mode.hpp"
#include "model/outcome.hpp"
#include "model/settings.hpp"

namespace efce {

struct SubgameTrace {
  std::int64_t subgame = 0;
  std::vector<TracePoint> points;
};

/// The advice to one player, with a row for each of their types.
struct AdviceByType {
  struct Cell {
    /// How likely the action is to be advised, or not a number if there is no such advice.
    double probability = NAN;
    /// Whether obedient play ever comes to the infoset.
    bool is_reached = false;
  };

  Player player = 0;
  /// The moves that the player has seen, if the columns are the actions after them.
  std::string after;
  /// If the columns are the moves after which the player has a choice of two actions, this is the
  /// action that is shown, and then the other.
  std::optional<std::array<std::string, 2>> actions;
  std::vector<std::string> types;
  std::vector<std::string> columns;
  /// The cells by type, and then by column.
  std::vector<std::vector<Cell>> cells;
  /// How often obedient play comes to the table's infosets, added up.
  double reach = 0;
};

/// Only chance gives players types, and a walk over a few million leaves takes a few seconds.
inline bool shows_types(const GameSize& game) {
  return game.has_chance && game.leaves <= 3'000'000;
}

struct Report {
  /// The run folder's name.
  std::string name;
  /// The game's title.
  std::string game;
  std::string version;
  /// The resolved job, as a file and as an object.
  std::string job;
  Json resolved_job;
  /// Without an objective, no bound was sought and the page shows none.
  Mode mode = Mode::kRefine;
  Concept solution_concept = Concept::kEfce;
  WelfareWeights weights;
  Summary summary;
  /// Every subgame, in order.
  std::vector<SubgameRecord> subgames;
  /// The traces of a few searches that took the longest.
  std::vector<SubgameTrace> traces;
  LikeliestLines lines;
  std::vector<AdviceByType> by_type;
};

void write_report(std::ostream& out, const Report& report);

struct SweepReport {
  /// The sweep's folder's name.
  std::string name;
  /// The game's title, or empty if the runs differ in it.
  std::string game;
  std::string version;
  /// The keys that were varied.
  std::vector<std::string> swept;
  Comparison comparison;
};

void write_report(std::ostream& out, const SweepReport& report);

}  // namespace efce
