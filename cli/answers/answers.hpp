// What each command has to say, as JSON and in words.
#pragma once

#include <span>

#include "cli/console/console.hpp"
#include "io/json/comparison.hpp"
#include "pipeline/aggregate/conclusion.hpp"
#include "pipeline/check.hpp"
#include "pipeline/forecasts.hpp"
#include "pipeline/results/query.hpp"
#include "pipeline/results/status.hpp"

namespace efce::cli {

// The answers about a run as a whole, defined in run.cpp.
Answer describe(const Conclusion& conclusion, const std::filesystem::path& folder);
Answer describe(const Judgement& judgement);
/// The answer of `--preflight` about a job that can start.
Answer describe_start(const JobSpec& job);
Answer describe(const Status& status, const std::filesystem::path& folder);

// The answers about several runs, defined in sweep.cpp.
Answer describe(const Comparison& comparison, bool names_folders);
Answer describe(const SweepStatus& sweep);
/// A run's own answer, as an item of its sweep's.
Json as_run_of_sweep(Json answer, const std::filesystem::path& folder,
                     const Combination& combination, const Failure& failure);
/// Adds the keys of a failure, if it is one, to an answer.
void add_failure(Json& answer, const Failure& failure);
/// The answer about a sweep, from those about its runs. With `has_verdicts`, it is complete or safe
/// if they all are.
Json sweep_json_of(const std::filesystem::path& folder, const std::vector<Json>& runs,
                   bool has_verdicts);

// The answers about a job that has not run, defined in forecast.cpp.
Answer describe(const Forecast& forecast);
Answer describe(const std::vector<CutForecast>& cuts);

// The answers of `efce query`, defined in query.cpp.
Answer describe(const PairAnswer& answer);
Answer describe(const Advice& answer);
Answer describe(const SubgameAnswer& answer);
Answer describe(std::span<const TriggerRecord> triggers);

/// What to say beside a welfare: its bound, or that there was no objective.
std::string bound_text(double bound, Objective objective);

/// One line of a list of facts.
std::string fact(std::string_view name, std::string_view value);

/// Adds the mediator to an answer about a plan. Its text names only one that is not the default.
void name_mediator(MediatorKind mediator, Answer& answer);

}  // namespace efce::cli
