#include "solvers/joint/refine_jointly.hpp"

#include <fmt/format.h>

#include "solvers/joint/joined_zeros.hpp"
#include "solvers/search/search.hpp"

namespace efce {

const SolverType& joint_solver(const SolverSettings& settings) {
  if (settings.objective == Objective::kNone) {
    throw InputError(
        "a joint run needs `solver.objective: welfare`, as self-play cannot share one problem "
        "among ranks");
  }
  const SolverType& type = main_solver(Mode::kRefine, settings.method);
  if (type.make_for_layers != nullptr) return type;
  throw InputError(fmt::format(
      "the solver '{}' cannot share one problem among ranks: give a joint run `solver.method: "
      "auto`, or solve the game in one process with `subgames: {{depth: 0}}`",
      type.name));
}

JointRefinement refine_jointly(std::span<PresolvedPiece> pieces,
                               std::span<const std::uint32_t> numbers,
                               LayeredCircuit::Sharing sharing, const JointFolding& folding,
                               const SolverSettings& settings, const JointProblem& problem,
                               SolveCallbacks& callbacks) {
  if (problem.trunk.may_force_zeros()) remove_forced_zeros(pieces, numbers, sharing);
  std::vector<LayeredCircuit::Piece> own;
  for (const auto i : indices(pieces.size()))
    own.push_back({&pieces[i].circuit, &pieces[i].wiring, pieces[i].layer, numbers[i]});
  Search search({std::move(own), sharing}, folding.criteria, {{&joint_solver(settings)}}, settings,
                problem.trunk.unit(), callbacks, {});
  search.run();
  const Incumbent& best = search.incumbent();
  for (const auto i : indices(pieces.size())) pieces[i].settle(best.shares(i));
  return {describe_search(search, problem.trunk),
          best.source() == Incumbent::Source::kSolver ? best.mixing_factor() : 0};
}

std::vector<double> JointTables::expand_opening(const JointProblem& problem,
                                                const JointFolding& folding,
                                                std::span<const double> shares) {
  JointPiece opening = JointPiece::opening(problem);
  take_shares(opening, folding, shares);
  std::vector<double> junctions(problem.junction_count());
  junctions[problem.junction_of(problem.trunk.subgame.root())] = 1;
  opening.write_outputs(junctions);
  return junctions;
}

Table JointTables::trunk() const {
  const Region& trunk = problem_.trunk.subgame;
  const auto entries =
      std::span(junctions_).subspan(problem_.junction_of(Entry()), trunk.layout.entries());
  return mixed(trunk, {entries.begin(), entries.end()});
}

Table JointTables::subgame(const Region& region, std::span<const double> shares) const {
  if (mixing_factor_ == 0) return problem_.trunk.blueprint.table(region);
  JointPiece body = JointPiece::body(problem_, region);
  take_shares(body, folding_, shares);
  body.read_inputs(junctions_);
  return mixed(region, std::move(body.table));
}

Table JointTables::mixed(const Region& region, Table table) const {
  table.resize(region.layout.entries());
  mix_with_blueprint(table, problem_.trunk.blueprint.table(region), mixing_factor_);
  return table;
}

}  // namespace efce
