// The summary as JSON.
#pragma once

#include <string>
#include <string_view>

#include "efce/summary.hpp"
#include "io/json/json.hpp"

namespace efce {

Json to_json(const GameSize& size);
Json to_json(const Summary& summary);

/// What summary.json holds.
std::string summary_text(const Summary& summary);
Summary parse_summary(std::string_view text);

}  // namespace efce
