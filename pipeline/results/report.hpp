// Gathers what a report shows.
#pragma once

#include <filesystem>

#include "pipeline/ranks/context.hpp"

namespace efce {

/// Writes report.html into the folder of a finished run or of a sweep, and returns its path.
std::filesystem::path write_report_in(const Context& context, const std::filesystem::path& folder);

}  // namespace efce
