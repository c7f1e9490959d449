#include "solvers/joint/piece.hpp"

#include "model/decomposition/borrowed.hpp"
#include "solvers/formulation/incentives.hpp"
#include "solvers/presolve/unread.hpp"

namespace efce {

std::vector<Junction> JointPiece::list_ends(const JointProblem& problem, const Region& region) {
  std::vector<Junction> junctions;
  const auto add = [&](Entry entry, Junction junction) {
    ends_.push_back(entry);
    junctions.push_back(junction);
  };
  const Region& trunk = problem.trunk.subgame;
  // The entry that is 1 in every plan is a constant, and passes through no junction.
  const Entry root = region.root();
  if (&region == &trunk) {
    for (const Entry entry : indices<Entry>(trunk.layout.entries())) {
      if (entry != root) add(entry, problem.junction_of(entry));
    }
  } else {
    Entry entry(region.layout.own_entries());
    for (const Entry in_trunk : entries_in_trunk(trunk, region)) {
      if (entry != root) add(entry, problem.junction_of(in_trunk));
      ++entry;
    }
  }
  if (extensions_) {
    for (const auto [state, mass] : extensions_->entrances()) add(mass, problem.junction_of(state));
  }
  return junctions;
}

void JointPiece::finish(CircuitBuilder& builder) {
  circuit = remove_unread(builder.end_objective().circuit);
  for (const std::size_t junction : builder.junctions()) wiring.outputs.emplace_back(junction);
}

JointPiece JointPiece::opening(const JointProblem& problem) {
  JointPiece piece(Layer::kOpening);
  const PlanSpace& space = problem.trunk.space;
  piece.opening_ = space.opening(problem.trunk.subgame, problem.survey.heads);
  piece.extensions_ = space.extensions(*piece.opening_, PlanSpace::Scope::kOpening);
  // No bound is made from the opening's values, and the solver sets all of its shares.
  piece.table.assign(piece.extensions_->table_size(), 1);
  const std::vector<Junction> junctions = piece.list_ends(problem, *piece.opening_);

  CircuitBuilder builder(piece.table, problem.trunk.circuit_scale());
  piece.extensions_->for_each(builder);
  for (const auto i : indices(junctions.size())) {
    builder.add_entry(piece.ends_[i], 1);
    builder.end_output(junctions[i], 1);
  }
  piece.finish(builder);
  return piece;
}

JointPiece JointPiece::body(const JointProblem& problem, const Region& subgame) {
  JointPiece piece(Layer::kBody);
  // Even a subgame without chance must keep the joint distribution of the trunk's advice, so the
  // plan space is the whole game's.
  piece.extensions_ = problem.trunk.space.extensions(subgame, PlanSpace::Scope::kBody);
  piece.table = piece.extensions_->extend(problem.trunk.blueprint.table(subgame));
  piece.wiring.inputs = piece.list_ends(problem, subgame);

  CircuitBuilder builder(piece.table, problem.trunk.circuit_scale(), piece.ends_);
  piece.extensions_->for_each(builder);
  add_incentives_and_welfare(problem.trunk.in(subgame), {problem.survey.offsets}, builder);
  piece.finish(builder);
  return piece;
}

JointPiece JointPiece::closing(const JointProblem& problem) {
  JointPiece piece(Layer::kClosing);
  const Region& trunk = problem.trunk.subgame;
  piece.wiring.inputs = piece.list_ends(problem, trunk);
  // The slots have the places after the trunk's entries.
  const Entry first_slot(trunk.layout.entries());
  for (const Junction slot : indices<Junction>(problem.trunk.slots.size())) {
    piece.ends_.emplace_back(first_slot + slot);
    piece.wiring.inputs.push_back(slot);
  }
  piece.table.assign(first_slot + problem.trunk.slots.size(), 1);

  CircuitBuilder builder(piece.table, problem.trunk.circuit_scale(), piece.ends_);
  const JointSurvey& survey = problem.survey;
  const TrunkPorts ports{first_slot, survey.port_counts, survey.gains};
  add_incentives_and_welfare(problem.trunk, {survey.offsets, /*reach=*/1, &ports}, builder);
  piece.finish(builder);
  return piece;
}

void JointPiece::write_outputs(std::span<double> junctions) {
  extensions_->fill(table);
  for (const auto i : indices(ends_.size())) junctions[wiring.outputs[i]] = table[ends_[i]];
}

void JointPiece::read_inputs(std::span<const double> junctions) {
  for (const auto i : indices(ends_.size())) table[ends_[i]] = junctions[wiring.inputs[i]];
  extensions_->fill(table);
}

}  // namespace efce
