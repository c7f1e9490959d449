// The argument of a command that takes either a run folder or a job file.
#pragma once

#include <filesystem>
#include <memory>

#include "pipeline/job/prepared_job.hpp"
#include "pipeline/ranks/context.hpp"

namespace efce {

bool is_folder(const std::filesystem::path& source);

/// A run folder's prepared job, or a job's, prepared in memory.
std::unique_ptr<PreparedJob> prepared_job_at(const Context& context,
                                             const std::filesystem::path& source);

/// A plan that failed validation can still be read, to find out why, but never without a warning.
void warn_if_unsafe(const Context& context, const std::filesystem::path& source);

/// The title in the game's file of a run with this resolved job. It is empty if there is none.
std::string title_in_file(const std::filesystem::path& folder, const Json& job);

/// The mediator of the result in a run folder, if there is one.
std::optional<MediatorKind> mediator_at(const std::filesystem::path& source);

}  // namespace efce
