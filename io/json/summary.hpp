// The summary as JSON.
#pragma once

#include <string>

#include "efce/summary.hpp"
#include "io/json/json.hpp"

namespace efce {

Json to_json(const GameSize& size);
/// Adds the keys that say what the verdicts are for: `mediator`, `committed`, `floors` and
/// `floors_met`.
Json with_rules(Json object, const Summary& summary);
/// `job` is the resolved job.
Json to_json(const Summary& summary, const Json& job);

/// What summary.json holds.
std::string summary_text(const Summary& summary, const Json& job);
/// A figure that the JSON lacks is read as NaN.
Summary parse_summary(const Json& json);

}  // namespace efce
