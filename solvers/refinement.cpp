#include "solvers/refinement.hpp"

#include <algorithm>
#include <optional>

#include "base/stop_point.hpp"
#include "solvers/presolve/presolve.hpp"
#include "solvers/search/search.hpp"
#include "solvers/spaces/peel.hpp"
#include "solvers/spaces/scaled_extensions.hpp"

namespace efce {
namespace {

/// The score of an earlier refinement, in the circuit's scale.
Score score_of(const Refinement& earlier, const Problem& problem) {
  const double unit = problem.unit();
  // A violation that was just within the tolerance must not round to just outside it.
  constexpr double kRoundDown = 1 - 1e-12;
  return {.welfare = (earlier.welfare - problem.welfare_offset()) / unit,
          .violation = kRoundDown * earlier.violation / unit};
}

/// The extended table of the plan that has the incumbent's shares at the splits that presolve kept,
/// and `shares` at the others. It takes over the memory of `shares`.
std::vector<double> best_plan(const ScaledExtensions& extensions, const Folded& presolved,
                              const Incumbent& best, std::vector<double> shares) {
  for (const auto i : indices(best.shares().size()))
    shares[presolved.circuit.entries[i]] = best.shares()[i];
  presolved.unfolding.apply(shares);
  extensions.fill(shares);
  return shares;
}

/// A diagram's flows are not kept. So a subgame that starts the game is peeled now, if that takes
/// only a moment, unless its table will tell the flows. That is not sure of one that is to be
/// mixed.
Mixture small_mixture(const Region& subgame, const ScaledExtensions& extensions,
                      const std::vector<double>& extended, bool is_to_be_mixed) {
  constexpr std::uint32_t kMostFlows = 500'000;
  constexpr std::size_t kMostActions = 500'000;
  if (extensions.flow_count() == 0 || extensions.flow_count() > kMostFlows ||
      !starts_the_game(subgame) || (!is_to_be_mixed && extensions.recover(extended)))
    return {};
  return peel(subgame, extensions, extended, kMostActions).value_or(Mixture());
}

}  // namespace

void mix_with_blueprint(std::span<double> table, std::span<const double> blueprint, double factor) {
  for (const auto entry : indices(table.size()))
    table[entry] = factor * table[entry] + (1 - factor) * blueprint[entry];
}

Refinement describe_search(const Search& search, const Problem& problem) {
  const double unit = problem.unit();
  const double offset = problem.welfare_offset();
  std::vector<TracePoint> trace = search.trace();
  for (TracePoint& point : trace) {
    point.welfare += offset;
    point.upper_bound += offset;
  }
  const Incumbent& best = search.incumbent();
  const double factor = best.mixing_factor();
  return {.welfare = unit * best.criteria().mixed_welfare(best.score(), factor) + offset,
          .upper_bound = unit * best.upper_bound() + offset,
          .violation = unit * factor * best.score().violation,
          .iterations = search.iterations(),
          .termination = search.termination(),
          .stopped = search.stopped(),
          .method = search.method(),
          .solver_seconds = search.seconds(),
          .trace = std::move(trace)};
}

void build_on_earlier(const SearchOrder& order, Search& search, std::vector<double> shares) {
  const Problem& problem = order.problem;
  search.build_on(score_of(*order.earlier, problem),
                  (order.earlier->upper_bound - problem.welfare_offset()) / problem.unit(),
                  std::move(shares));
}

void settle(const SearchOrder& order, const Search& search, Refinement& result) {
  const Problem& problem = order.problem;
  const std::uint32_t own_entries = problem.subgame.layout.own_entries();
  const Incumbent& best = search.incumbent();
  if (best.source() != Incumbent::Source::kSolver)
    result.table = problem.blueprint.table(problem.subgame);
  if (best.source() == Incumbent::Source::kEarlier) {
    std::copy_n(order.earlier->table.begin(), own_entries, result.table.begin());
    result.mixture = order.earlier->mixture;
    result.method = order.earlier->method;
  }
  if (best.source() != Incumbent::Source::kBlueprint && best.mixing_factor() < 1) {
    mix_with_blueprint(std::span(result.table).first(own_entries),
                       problem.blueprint.table(problem.subgame), best.mixing_factor());
    result.mixture.mix_with_blueprint(best.mixing_factor());
  }
}

Refinement search_extensions(const SearchOrder& order, const ScaledExtensions& extensions,
                             const std::function<std::vector<Attempt>(const Circuit&)>& choose) {
  const Problem& problem = order.problem;

  // 1. Write the problem as a circuit.
  std::vector<double> shares = extensions.extend(problem.blueprint.table(problem.subgame));
  BuiltCircuit built = build_circuit(problem, extensions, shares, problem.circuit_scale());
  const Stopwatch watch;
  const TerminationCriteria criteria = order.criteria(built);

  // 2. Make it smaller. An extended table is also shares that give it, so the shares start as the
  //    blueprint, and presolve moves those of the actions that it drops.
  const Folded presolved =
      presolve(std::move(built.circuit), shares, criteria, problem.may_force_zeros());

  // 3. Let solvers offer plans and prices to the incumbent.
  Search search(presolved.circuit, criteria, choose(presolved.circuit), order.settings,
                problem.unit(), order.callbacks, watch);
  if (order.earlier != nullptr) {
    build_on_earlier(
        order, search,
        extensions.flow_count() == 0 ? presolved.unfolding.folded(order.earlier->table) : Table());
  }
  search.run(shares);
  Refinement result = describe_search(search, problem);

  // 4. Turn the best plan into a table, and mix it with the blueprint as far as safety needs. Only
  //    a refinement that was stopped, whose table is not kept, may be interrupted in that.
  std::optional<StopScope> unstoppable;
  if (!result.stopped || seeks_equilibrium(problem.mode)) unstoppable.emplace();
  if (search.incumbent().source() == Incumbent::Source::kSolver) {
    shares = best_plan(extensions, presolved, search.incumbent(), std::move(shares));
    result.mixture =
        small_mixture(problem.subgame, extensions, shares, search.incumbent().mixing_factor() < 1);
    result.table = extensions.without_flows(std::move(shares));
  }
  shares = std::vector<double>();
  settle(order, search, result);
  return result;
}

}  // namespace efce
