// The report: one self-contained HTML page about a finished run.
#pragma once

#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

#include "efce/summary.hpp"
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
  std::string title;
  /// Of efce.
  std::string version;
  /// The resolved job file.
  std::string job;
  /// Without an objective, no bound was sought and the page shows none.
  Mode mode = Mode::kRefine;
  Concept solution_concept = Concept::kEfce;
  WelfareWeights weights;
  Summary summary;
  /// Every subgame, in order.
  std::vector<SubgameRecord> subgames;
  /// Of a few subgames that took the longest.
  std::vector<SubgameTrace> traces;
};

void write_report(std::ostream& out, const Report& report);

}  // namespace efce
