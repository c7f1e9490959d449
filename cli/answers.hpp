// What each command has to say, as JSON and in words.
#pragma once

#include <span>

#include "cli/console.hpp"
#include "pipeline/results/query.hpp"
#include "pipeline/results/status.hpp"
#include "pipeline/run/sizing.hpp"

namespace efce::cli {

// In run_answers.cpp.
Answer describe(const Summary& summary, const std::filesystem::path& folder, bool whole_game);
Answer describe(const Forecast& forecast);
Answer describe(const Status& status);

// In query_answers.cpp.
Answer describe(const PairAnswer& answer);
Answer describe(const HistoryAnswer& answer);
Answer describe(const SubgameAnswer& answer);
Answer describe(std::span<const TriggerRecord> triggers);

/// One line of a list of facts.
std::string fact(std::string_view name, std::string_view value);

}  // namespace efce::cli
