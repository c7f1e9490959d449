// The reports: one self-contained HTML page about a finished run, or about a sweep.
#pragma once

#include <cstdint>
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
