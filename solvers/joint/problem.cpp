#include "solvers/joint/problem.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace efce {

Junction JointProblem::junction_of(StateHash entrance) const {
  const auto found = std::ranges::lower_bound(survey.entrances, entrance);
  if (found == survey.entrances.end() || *found != entrance)
    throw InputError("the game has changed since the job began: a subgame has other infosets");
  return Junction(junction_count() - (survey.entrances.end() - found));
}

JointSurveyor::JointSurveyor(const JointProblem& problem)
    : problem_(problem),
      ports_(problem.trunk.slots),
      payoffs_(PayoffIntervals::of(problem.trunk.subgame)) {}

Table JointSurveyor::table(const Region& region) const {
  return seeks_equilibrium(problem_.trunk.mode) ? uniform_blueprint()->table(region)
                                                : problem_.trunk.blueprint.table(region);
}

SubgameSurvey JointSurveyor::survey(const Region& subgame) const {
  const Problem& trunk = problem_.trunk;
  return {evaluate_ports(subgame, table(subgame), trunk.slots, trunk.bounds, trunk.weights),
          PayoffIntervals::of(subgame), trunk.space.heads(trunk.subgame, subgame)};
}

void JointSurveyor::add(const SubgameSurvey& subgame) {
  ports_.add(subgame.ports);
  payoffs_ += subgame.payoffs;
  heads_ += subgame.heads;
}

JointSurvey JointSurveyor::finish(std::int64_t most_flows) && {
  const Problem& trunk = problem_.trunk;
  const Values values = evaluate_trunk(trunk.subgame, table(trunk.subgame), trunk.slots,
                                       trunk.weights, ports_.values);
  const auto payoff = [&](Player player) { return values.obey[player][kEmptySequence]; };
  JointSurvey survey{.offsets = payoffs_.offsets(trunk.payoff_scale),
                     .centred_welfare = trunk.weights.welfare(trunk.subgame.players(), payoff),
                     .least_welfare = payoffs_.least_welfare(trunk),
                     .port_counts = std::move(ports_.port_counts),
                     .gains = values.gain,
                     .values = std::move(ports_.values),
                     .heads = std::move(heads_)};

  const auto opening = trunk.space.opening(trunk.subgame, survey.heads);
  if (!trunk.space.measure(*opening, PlanSpace::Scope::kOpening, most_flows)) {
    throw InputError(fmt::format(
        "the trunk of a joint run needs a diagram of over {} flows, which is past the limit or a "
        "rank's memory: cut higher up, or use `subgames: {{depth: 0}}` in place of a joint run, "
        "which lets the diagram be grown",
        most_flows));
  }
  const auto extensions = trunk.space.extensions(*opening, PlanSpace::Scope::kOpening);
  survey.flows = extensions->flow_count();
  for (const auto& entrance : extensions->entrances()) survey.entrances.push_back(entrance.state);
  std::ranges::sort(survey.entrances);
  return survey;
}

}  // namespace efce
