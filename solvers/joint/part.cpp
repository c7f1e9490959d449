#include "solvers/joint/part.hpp"

#include "model/decomposition/borrowed.hpp"
#include "solvers/formulation/incentives.hpp"
#include "solvers/presolve/unread.hpp"

namespace efce {
namespace {

/// The entry that is 1 in every plan is a constant, and passes through no junction.
Entry root_of(const Region& region) { return region.entry({kEmptySequence, kEmptySequence}); }

}  // namespace

std::vector<Junction> JointPart::list_ends(const JointProblem& problem, const Region& region) {
  std::vector<Junction> junctions;
  const auto add = [&](Entry entry, Junction junction) {
    ends_.push_back(entry);
    junctions.push_back(junction);
  };
  const Region& trunk = problem.trunk.subgame;
  const Entry root = root_of(region);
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

void JointPart::finish(CircuitBuilder& builder) {
  circuit = remove_unread(builder.end_objective().circuit);
  for (const std::size_t junction : builder.junctions()) wiring.outputs.emplace_back(junction);
}

JointPart JointPart::head(const JointProblem& problem) {
  JointPart part(Layer::kHead);
  const Region* region = &problem.trunk.subgame;
  std::optional<Diagram> diagram;
  if (problem.has_chance) {
    part.rim_ = std::make_unique<Region>(make_rim(*region, problem.survey.heads));
    region = part.rim_.get();
    diagram.emplace(*region, Diagram::Scope::kHead);
  }
  part.extensions_.emplace(*region, std::move(diagram));
  // No bound is made from its values, and the solver sets all of its shares.
  part.table.assign(part.extensions_->table_size(), 1);
  const std::vector<Junction> junctions = part.list_ends(problem, *region);

  CircuitBuilder builder(part.table, problem.trunk.circuit_scale());
  part.extensions_->for_each(builder);
  for (const auto i : indices(junctions.size())) {
    builder.add_entry(part.ends_[i], 1);
    builder.end_output(junctions[i], 1);
  }
  part.finish(builder);
  return part;
}

JointPart JointPart::body(const JointProblem& problem, const Region& subgame) {
  JointPart part(Layer::kBody);
  std::optional<Diagram> diagram;
  // Even a subgame without chance must keep the joint distribution of the trunk's advice.
  if (problem.has_chance) diagram.emplace(subgame, Diagram::Scope::kBody);
  part.extensions_.emplace(subgame, std::move(diagram));
  part.table = part.extensions_->extend(problem.trunk.blueprint.table(subgame));
  part.wiring.inputs = part.list_ends(problem, subgame);

  CircuitBuilder builder(part.table, problem.trunk.circuit_scale(), part.ends_);
  part.extensions_->for_each(builder);
  add_incentives_and_welfare(problem.trunk.in(subgame), {problem.survey.offsets}, builder);
  part.finish(builder);
  return part;
}

JointPart JointPart::tail(const JointProblem& problem) {
  JointPart part(Layer::kTail);
  const Region& trunk = problem.trunk.subgame;
  part.wiring.inputs = part.list_ends(problem, trunk);
  // The slots have the places after the trunk's entries.
  const Entry first_slot(trunk.layout.entries());
  for (const Junction slot : indices<Junction>(problem.trunk.slots.size())) {
    part.ends_.emplace_back(first_slot + slot);
    part.wiring.inputs.push_back(slot);
  }
  part.table.assign(first_slot + problem.trunk.slots.size(), 1);

  CircuitBuilder builder(part.table, problem.trunk.circuit_scale(), part.ends_);
  const JointSurvey& survey = problem.survey;
  const TrunkPorts ports{first_slot, survey.port_counts, survey.gains};
  add_incentives_and_welfare(problem.trunk, {survey.offsets, /*reach=*/1, &ports}, builder);
  part.finish(builder);
  return part;
}

void JointPart::write_outputs(std::span<double> junctions) {
  extensions_->fill(table);
  for (const auto i : indices(ends_.size())) junctions[wiring.outputs[i]] = table[ends_[i]];
}

void JointPart::read_inputs(std::span<const double> junctions) {
  for (const auto i : indices(ends_.size())) table[ends_[i]] = junctions[wiring.inputs[i]];
  extensions_->fill(table);
}

}  // namespace efce
