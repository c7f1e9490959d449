// A sweep's results, plotted against one of its keys.
#pragma once

#include <string>
#include <vector>

#include "io/report/report.hpp"

namespace efce::html {

/// A chart for each result that differs among the complete runs, with a colour for each combination
/// of the other keys. There are no charts unless two values of this key have such a run.
std::string charts_against(const SweepReport& report, const std::string& key);

/// A run's value of one key, as HTML.
std::string value_text(const ComparedRun& run, const std::string& key);
/// A run's values with their keys, as HTML, such as "game.width 4, blueprint.seed 1".
std::string values_text(const ComparedRun& run, const std::vector<std::string>& keys);

}  // namespace efce::html
