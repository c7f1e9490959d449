// The regret engine: self-play between the mediator and the deviators on the Lagrangian.
#pragma once

#include <memory>

#include "solvers/solver.hpp"

namespace efce {

/// Each split and each maximum is a regret minimiser, and each constraint has a price. With
/// `Objective::kNone` the prices lie on a simplex and welfare plays no part.
std::unique_ptr<Solver> make_regret_solver(const Task& task);

/// The same in `float` or in `double`, whatever the task.
template <typename T>
std::unique_ptr<Solver> make_regret_solver_in(const Task& task);

bool single_precision_will_do(const Circuit& circuit, const Goal& goal);

}  // namespace efce
