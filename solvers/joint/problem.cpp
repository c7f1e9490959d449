#include "solvers/joint/problem.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "solvers/spaces/diagram_size.hpp"

namespace efce {

Junction JointProblem::junction_of(StateHash entrance) const {
  const auto found = std::ranges::lower_bound(survey.entrances, entrance);
  if (found == survey.entrances.end() || *found != entrance)
    throw InputError("the game has changed since the job began: a subgame has other infosets");
  return Junction(junction_count() - (survey.entrances.end() - found));
}

JointSurveyor::JointSurveyor(const JointProblem& problem)
    : problem_(problem),
      survey_{.port_counts = std::vector<double>(problem.trunk.slots.sequence_slots()),
              .values = std::vector<double>(problem.trunk.slots.size())},
      payoffs_(PayoffIntervals::of(problem.trunk.subgame)) {}

Table JointSurveyor::table(const Region& region) const {
  return seeks_equilibrium(problem_.trunk.mode) ? uniform_blueprint()->table(region)
                                                : problem_.trunk.blueprint.table(region);
}

SubgameSurvey JointSurveyor::survey(const Region& subgame) const {
  const Problem& trunk = problem_.trunk;
  return {evaluate_ports(subgame, table(subgame), trunk.slots, trunk.bounds, trunk.weights),
          PayoffIntervals::of(subgame),
          problem_.has_chance ? list_heads(trunk.subgame, subgame) : Heads()};
}

void JointSurveyor::add(const SubgameSurvey& subgame) {
  add_contributions(subgame.ports.values, survey_.values);
  add_contributions(subgame.ports.port_counts, survey_.port_counts);
  payoffs_ += subgame.payoffs;
  survey_.heads += subgame.heads;
}

JointSurvey JointSurveyor::finish(std::int64_t most_flows) && {
  const Problem& trunk = problem_.trunk;
  survey_.offsets = payoffs_.offsets(trunk.payoff_scale);
  const Values values = evaluate_trunk(trunk.subgame, table(trunk.subgame), trunk.slots,
                                       trunk.weights, survey_.values);
  survey_.centred_welfare =
      trunk.weights.welfare({values.obey[0][kEmptySequence], values.obey[1][kEmptySequence]});
  for (const std::vector<double>& gains : values.gain)
    survey_.gains.insert(survey_.gains.end(), gains.begin(), gains.end());
  if (!problem_.has_chance) return std::move(survey_);

  const Region rim = make_rim(trunk.subgame, survey_.heads);
  if (!measure_diagram(rim, most_flows, Diagram::Scope::kOpening)) {
    throw InputError(fmt::format(
        "the trunk of a joint run needs a diagram of over {} flows, which is past the limit or a "
        "rank's memory: cut higher up, or give the game fewer private types",
        most_flows));
  }
  const Diagram diagram(rim, Diagram::Scope::kOpening);
  survey_.flows = diagram.flow_count();
  for (const Diagram::Entrance& entrance : diagram.entrances())
    survey_.entrances.push_back(entrance.state);
  std::ranges::sort(survey_.entrances);
  return std::move(survey_);
}

}  // namespace efce
