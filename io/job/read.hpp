// The steps of reading a job file, which a sweep takes once for each combination.
#pragma once

#include "io/job/job.hpp"
#include "io/job/yaml.hpp"

namespace efce {

/// The file's text. That of a game's file is the job that names it.
std::string read_job_text(const std::filesystem::path& file);

/// Parses a job's text into a tree, and applies the overrides.
YamlNode job_tree(std::string_view text, const std::filesystem::path& file,
                  const JobReading& reading);

/// The job's `sweep` section, or null if that is missing or empty.
const YamlNode* find_sweep(const YamlNode& root);

/// Checks every section but the sweep against the table of options.
JobSpec job_from_tree(const YamlNode& root, const std::filesystem::path& file,
                      const JobReading& reading);

}  // namespace efce
