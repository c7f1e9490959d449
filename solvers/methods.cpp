#include "solvers/methods.hpp"

#include "solvers/lp/lp.hpp"
#include "solvers/regret/regret.hpp"

namespace efce {
namespace {

/// Up to this many terms, the simplex method is the fastest.
constexpr std::size_t kSimplexTerms = 2000;

}  // namespace

std::vector<Attempt> choose_attempts(const Circuit& circuit, const Goal& goal, Method method) {
  if (goal.objective == Objective::kNone) return {{"self-play", make_regret_solver}};
  const Attempt regret{"regret", make_regret_solver};
  const Attempt clp{"clp", make_clp_solver, 20'000};
  const Attempt pdhg{"pdhg", make_pdhg_solver};
  if (method == Method::kRegret) return {regret};
  const Attempt& large = method == Method::kLp ? pdhg : regret;
  if (circuit.terms.items.size() <= kSimplexTerms) return {clp, large};
  return {large};
}

}  // namespace efce
