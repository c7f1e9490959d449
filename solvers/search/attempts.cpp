#include "solvers/search/attempts.hpp"

#include "solvers/pdhg/pdhg.hpp"
#include "solvers/registry.hpp"

namespace efce {
namespace {

/// Up to this many terms the simplex method takes a few milliseconds, and its answer is exact.
constexpr std::size_t kSimplexFirstTerms = 1'500;
/// Up to this many terms, the simplex method is the best hope once the first solver has stalled, as
/// on long chains of moves.
constexpr std::size_t kSimplexSecondTerms = 100'000;

/// With more flows than this for each entry, a circuit is mostly long chains of splits. PDHG must
/// iterate to meet their equations, and regret matching meets them in every pass, so it goes first.
constexpr double kRegretFirstFlows = 20;

constexpr std::int64_t kSimplexPivots = 30'000;
/// This limit is a few times what the first solver needs on all but ill-conditioned circuits.
constexpr std::int64_t kFirstIterations = 10'000;
/// The limit where there is only the other first-order method to turn to, which is seldom better.
constexpr std::int64_t kLongFirstIterations = 50'000;

}  // namespace

bool chooses_by_size(std::string_view method) { return method == "auto" || method == "lp"; }

std::vector<std::string> method_names() {
  std::vector<std::string> names{"auto", "lp"};
  for (const SolverType& type : solver_types()) names.emplace_back(type.name);
  return names;
}

std::vector<Attempt> choose_attempts(const Circuit& circuit, Mode mode, std::string_view method,
                                     double flows_per_entry) {
  if (!maximises_welfare(mode) || !chooses_by_size(method) || !circuit.dense_gates.empty())
    return {{&main_solver(mode, method)}};

  const SolverType* first = &solver_type("pdhg");
  const SolverType* last = method == "lp" ? first : &solver_type("regret");
  if (flows_per_entry > kRegretFirstFlows) std::swap(first, last);
  const Attempt simplex{&solver_type("simplex"), kSimplexPivots};
  const std::size_t terms = circuit.terms.items.size();
  if (terms <= kSimplexFirstTerms) return {simplex, {last}};
  if (terms <= kSimplexSecondTerms) return {{first, kFirstIterations}, simplex, {last}};
  if (method == "lp") return {{last}};
  return {{first, kLongFirstIterations}, {last}};
}

std::vector<Attempt> attempts_for_relaxation(const Circuit& circuit) {
  // A relaxation's prices are often large, which slows PDHG and not the simplex method.
  constexpr std::size_t kSimplexTerms = 12'000;
  static const SolverType pdhg{.name = "pdhg", .make = make_pdhg_for_relaxation};
  if (circuit.terms.items.size() > kSimplexTerms) return {{&pdhg}};
  return {{&solver_type("simplex"), kSimplexPivots}, {&pdhg}};
}

const SolverType& main_solver(Mode mode, std::string_view method) {
  if (!maximises_welfare(mode)) return solver_type("regret");
  return solver_type(chooses_by_size(method) ? "pdhg" : method);
}

}  // namespace efce
