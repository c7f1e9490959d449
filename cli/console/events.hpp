// Progress, warnings and errors as the JSON objects that `--events` prints and Python is given.
#pragma once

#include <string_view>

#include "efce/progress.hpp"
#include "io/json/json.hpp"
#include "pipeline/threads/failure.hpp"

namespace efce::cli {

Json progress_event(const Progress& progress);
/// A sweep begins one of its runs. `number` counts from 1.
Json run_event(std::string_view name, std::size_t number, std::size_t total);
Json warning_event(std::string_view message);
Json error_event(const Failure& failure);

}  // namespace efce::cli
