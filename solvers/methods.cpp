#include "solvers/methods.hpp"

#include "solvers/lp/lp.hpp"
#include "solvers/regret/regret.hpp"

namespace efce {
namespace {

/// Up to this many terms the simplex method takes a few milliseconds, and its answer is exact.
constexpr std::size_t kSimplexFirstTerms = 1'500;
/// Up to this many, it is the best hope once PDHG has stalled, as on long chains of moves.
constexpr std::size_t kSimplexSecondTerms = 100'000;

/// In pivots.
constexpr std::int64_t kSimplexPatience = 30'000;
/// A few times what PDHG needs on all but ill-conditioned circuits.
constexpr std::int64_t kPdhgPatience = 10'000;
/// Where there is only regret matching to turn to, which is seldom better.
constexpr std::int64_t kLongPdhgPatience = 50'000;

}  // namespace

std::vector<Attempt> choose_attempts(const Circuit& circuit, const Goal& goal, Method method) {
  if (goal.objective == Objective::kNone) return {{"self-play", make_regret_solver}};
  const Attempt regret{"regret", make_regret_solver};
  if (method == Method::kRegret) return {regret};

  const Attempt clp{"clp", make_clp_solver, kSimplexPatience};
  const Attempt pdhg{"pdhg", make_pdhg_solver};
  const Attempt& last = method == Method::kLp ? pdhg : regret;
  const std::size_t terms = circuit.terms.items.size();
  if (terms <= kSimplexFirstTerms) return {clp, last};
  if (terms <= kSimplexSecondTerms) return {{pdhg.name, pdhg.make, kPdhgPatience}, clp, last};
  if (method == Method::kLp) return {pdhg};
  return {{pdhg.name, pdhg.make, kLongPdhgPatience}, regret};
}

}  // namespace efce
