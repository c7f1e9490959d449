#include "solvers/methods.hpp"

#include "solvers/regret/regret.hpp"

namespace efce {

std::vector<Attempt> choose_attempts(const Circuit& /*circuit*/, const Goal& goal,
                                     Method /*method*/) {
  if (goal.objective == Objective::kNone) return {{"self-play", make_regret_solver}};
  return {{"regret", make_regret_solver}};
}

}  // namespace efce
