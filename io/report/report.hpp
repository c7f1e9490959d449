// The report: one self-contained HTML page about a finished run.
#pragma once

#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

#include "efce/summary.hpp"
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
  /// True for `efce solve`, where excess is measured against 0 and not against the blueprint.
  bool whole_game = false;
  Summary summary;
  /// Every subgame, in order.
  std::vector<SubgameRecord> subgames;
  /// Of a few subgames that took the longest.
  std::vector<SubgameTrace> traces;
  /// Without one, no bound was sought and the page shows none.
  Objective objective = Objective::kWelfare;
};

void write_report(std::ostream& out, const Report& report);

}  // namespace efce
