// A job's three phases: all in one call, or one at a time in a run folder. Each does only what the
// store lacks. Every rank makes the same call, and gets the same answer or the same error.
#pragma once

#include <filesystem>

#include "pipeline/aggregate/conclusion.hpp"
#include "pipeline/prepare/request.hpp"
#include "pipeline/refine/refiner.hpp"

namespace efce {

/// Runs all three phases. The command, the library and the Python package all run and solve their
/// jobs through this.
Conclusion run_job(Context& context, Inputs inputs, TableStore& store);
/// Runs the job with its output folder as the store.
Conclusion run_in_folder(Context& context, Inputs inputs);

Forecast prepare_folder(const Context& context, Inputs inputs);
RefineCounts refine_folder(const Context& context, const std::filesystem::path& folder,
                           const Selection& selection);
Conclusion aggregate_folder(const Context& context, const std::filesystem::path& folder);

}  // namespace efce
