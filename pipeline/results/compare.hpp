// Sets runs side by side. It only reads, and needs no game.
#pragma once

#include <filesystem>
#include <span>

#include "io/json/comparison.hpp"
#include "io/store/result.hpp"

namespace efce {

/// The job of a result, as its summary has it. efce 1.0 stored only the job's text.
Json resolved_job_of(const ResultReader& result);

/// Each source is the folder of a run or a sweep, or a job file that names one. A run without a
/// result is a row too. Throws `InputError` for a folder that is neither.
Comparison compare_runs(std::span<const std::filesystem::path> sources);

/// Writes the comparison of these sources as CSV. Throws `InputError` for a file that is theirs.
void export_comparison(const std::filesystem::path& file, const Comparison& comparison,
                       std::span<const std::filesystem::path> sources);

}  // namespace efce
