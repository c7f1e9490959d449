// The commands that size a job up, and write nothing. Every rank calls one.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pipeline/job/forecast.hpp"
#include "pipeline/ranks/context.hpp"

namespace efce {

/// Forecasts for the ranks that the call runs on, or for `ranks` like the first.
Forecast dry_run(const Context& context, Inputs inputs, std::optional<int> ranks = {});

struct CutForecast {
  int depth = 0;
  /// There is no forecast if the cut is past a limit, which `obstacle` then names.
  std::optional<Forecast> forecast;
  std::string obstacle;
};

/// The job's forecast at each depth, down to the last that leaves a subgame, or to the first whose
/// trunk is large and larger than any subgame. The job's own cut is ignored.
std::vector<CutForecast> list_cuts(const Context& context, JobSpec job);

}  // namespace efce
