#include "solvers/refine.hpp"

#include "solvers/grown/grow.hpp"
#include "solvers/grown/relay.hpp"

namespace efce {
namespace {

Refinement search_plan_space(const SearchOrder& given) {
  Problem problem = given.problem;
  problem.allows_dense_gates = main_solver(problem.mode, given.settings.method).takes_dense_gates;
  const SearchOrder order{problem,         given.safety_tolerance, given.settings,
                          given.callbacks, given.earlier,          given.polishes};
  const auto extensions = order.problem.extensions();
  return search_extensions(order, *extensions, [&](const Circuit& circuit) {
    return choose_attempts(circuit, order.problem.mode, order.settings.method,
                           extensions->flows_per_entry());
  });
}

/// Proves a bound, grows a diagram towards it, and turns to the full diagram if that is to be had
/// and is still needed. Each search has a share of the iterations and the time that are left.
Refinement search_by_growing(const SearchOrder& whole, bool has_full_diagram) {
  grown::Relay relay(whole);
  const Refinement relaxed = relay.run(has_full_diagram ? 0.1 : 0.5, grown::bound_welfare);
  // The bound has no checkpoint of its own once it is found, so only the callbacks may stop the
  // rest.
  std::optional<StopScope> unstoppable;
  if (!relaxed.stopped || seeks_equilibrium(whole.problem.mode)) unstoppable.emplace();
  Refinement best = relay.run(has_full_diagram ? 0.1 : 1, [&](const SearchOrder& order) {
    return grown::grow(order, relaxed);
  });
  if (!has_full_diagram || best.converged() || !relay.can_go_on()) return best;
  return relay.run(1, [&](SearchOrder order) {
    order.earlier = &best;
    return search_plan_space(order);
  });
}

}  // namespace

Refinement refine(const Problem& problem, const SafetySettings& safety,
                  const SolverSettings& settings, SolveCallbacks& callbacks,
                  const Refinement* earlier) {
  if (problem.reach == 0)
    return {.table = problem.blueprint.table(problem.subgame), .method = "blueprint"};
  const SearchOrder order{problem, safety.tolerance, settings, callbacks, earlier};
  const DiagramUse use = problem.space.use();
  // A job that names a solver, or has no objective, gets that wherever the full diagram is to be
  // had.
  const bool leaves_choice = chooses_by_size(settings.method) && maximises_welfare(problem.mode);
  if (use == DiagramUse::kFull || (use == DiagramUse::kGrownThenFull && !leaves_choice))
    return search_plan_space(order);
  return search_by_growing(order, use == DiagramUse::kGrownThenFull);
}

}  // namespace efce
