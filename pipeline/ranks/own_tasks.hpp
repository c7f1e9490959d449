// A stage in which each rank has tasks of its own, as their results must stay on it.
#pragma once

#include <functional>
#include <string_view>

#include "pipeline/ranks/stage.hpp"

namespace efce {

/// Runs this rank's tasks, which `threads` of its threads take in order. Every rank calls it. A
/// failure or a stop on one rank is thrown on all. The coordinator's tasks stand for all in reports
/// of progress.
void run_own_tasks(const Context& context, std::string_view name, int threads, std::size_t tasks,
                   const std::function<void(std::size_t task)>& work);

}  // namespace efce
