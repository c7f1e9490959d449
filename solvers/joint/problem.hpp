// The problem of a joint run. Over every entry x of the plan, the trunk's included:
//
//     maximise    the welfare of the whole game
//     subject to  x is a plan, and gain(t) <= budget(t) for each trigger t,
//
// where a budget is the blueprint's gain if that is positive, or 0 in a solve. No split of the
// trunk reads a subgame, so its circuit has three layers, with these junctions between them:
//
//     opening  the trunk's splits and sums   writes the trunk's entries, and with a diagram the
//                                            mass of each state at which that enters a subgame
//     bodies   a subgame's splits, sums,     read those, and add to the trunk's slots: the value
//              triggers and welfare          of obeying, and minus that of deviating, at each port
//     closing  the trunk's triggers and      reads the trunk's entries and its slots
//              welfare
#pragma once

#include <vector>

#include "model/decomposition/rim.hpp"
#include "solvers/circuit/layered_circuit.hpp"
#include "solvers/formulation/problem.hpp"
#include "solvers/formulation/safety_bounds.hpp"

namespace efce {

/// What the pieces must agree on, and only a survey of all subgames tells.
struct JointSurvey {
  /// The whole game's `PayoffIntervals::offsets`.
  Payoffs offsets{};
  /// The blueprint's welfare without `Region::offsets`. A solve has no use for it.
  double centred_welfare = 0;
  /// The whole game's `PayoffIntervals::least_welfare`.
  double least_welfare = -kInfinity;
  /// For each trunk sequence's slot, how many ports the sequence has.
  std::vector<double> port_counts;
  /// The blueprint's gain at each of the trunk's triggers, by `Trigger::id`.
  ByPlayer<std::vector<double>> gains;
  /// The whole game's value in each slot, under a plan that has all of the problem's symmetry.
  std::vector<double> values;
  /// The heads and the entrances are empty without a diagram. The states by which the diagram
  /// enters subgames are in ascending order.
  Heads heads;
  std::vector<StateHash> entrances;
  /// The size of the opening's diagram.
  std::int64_t flows = 0;

  void transfer(Archive& archive) {
    archive(offsets, centred_welfare, least_welfare, port_counts, gains, values, heads, entrances,
            flows);
  }
};

struct JointProblem {
  /// The trunk as a subgame that all play reaches, in the plan space of the whole game. Its slack
  /// only tells which slots a trigger reads.
  Problem trunk;
  const JointSurvey& survey;

  /// Junctions are the trunk's slots, then its entries, and then the entrances.
  [[nodiscard]] Junction junction_of(Entry in_trunk) const {
    return Junction(trunk.slots.size() + in_trunk);
  }
  [[nodiscard]] Junction junction_of(StateHash entrance) const;
  [[nodiscard]] std::size_t junction_count() const {
    return trunk.slots.size() + trunk.subgame.layout.entries() + survey.entrances.size();
  }
};

/// One subgame's contribution to the survey.
struct SubgameSurvey {
  PortValues ports;
  PayoffIntervals payoffs;
  Heads heads;

  void transfer(Archive& archive) { archive(ports, payoffs, heads); }
};

/// Adds to the sums that the safety bounds are made from what only a joint run needs. It reads all
/// of `problem` but its survey.
class JointSurveyor {
 public:
  explicit JointSurveyor(const JointProblem& problem);

  /// Surveys one subgame. Any thread of any rank may call it.
  [[nodiscard]] SubgameSurvey survey(const Region& subgame) const;
  /// One surveyor is given every subgame, in an order that decides the rounding of the sums.
  void add(const SubgameSurvey& subgame);
  /// Throws `InputError` if the opening's diagram has over `most_flows` flows.
  [[nodiscard]] JointSurvey finish(std::int64_t most_flows) &&;

 private:
  /// A solve has no use for the job's blueprint, whose values would hide the game's symmetry.
  [[nodiscard]] Table table(const Region& region) const;

  const JointProblem& problem_;
  PortSums ports_;
  PayoffIntervals payoffs_;
  Heads heads_;
};

}  // namespace efce
