#include "solvers/joint/likeness.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "model/decomposition/borrowed.hpp"

namespace efce {

CanonicalForm form_of_body(const JointProblem& problem, const Region& subgame,
                           const Partition& junctions) {
  const Problem& trunk = problem.trunk;
  // No trigger reads a slot whose slack is infinite, and no body writes to it.
  const auto slot_colour = [&](std::size_t slot) {
    return extend_key(junctions.classes[slot], std::isinf(trunk.slack[slot]) ? 1 : 0);
  };
  std::vector<Key> borrowed;
  for (const Entry entry : entries_in_trunk(trunk.subgame, subgame))
    borrowed.push_back(junctions.classes[problem.junction_of(entry)]);
  const Table blueprint = seeks_equilibrium(trunk.mode) ? Table() : trunk.blueprint.table(subgame);
  return {subgame, {trunk.slots, slot_colour, borrowed, blueprint}};
}

BodyShape BodyShape::of(const JointProblem& problem, const Region& subgame,
                        const Partition& junctions) {
  const CanonicalForm form = form_of_body(problem, subgame, junctions);
  BodyShape shape{form.signature()};
  for (const std::size_t slot : form.slots()) shape.ends.emplace_back(slot);
  const std::vector<Entry> in_trunk = entries_in_trunk(problem.trunk.subgame, subgame);
  const std::uint32_t own = subgame.layout.own_entries();
  for (const Entry entry : form.entries()) {
    if (entry >= own) shape.ends.push_back(problem.junction_of(in_trunk[entry - own]));
  }
  return shape;
}

std::vector<std::uint32_t> find_models(std::span<const BodyShape> shapes,
                                       const Partition& junctions) {
  std::unordered_map<Key, std::uint32_t> firsts;
  std::vector<std::uint32_t> models;
  for (const BodyShape& shape : shapes) {
    Key key = shape.signature;
    for (const Junction end : shape.ends) key = extend_key(key, junctions.classes[end]);
    models.push_back(firsts.try_emplace(key, models.size()).first->second);
  }
  return models;
}

PieceColours carry_over(PieceColours colours, const BodyShape& model, const BodyShape& body) {
  std::unordered_map<std::uint64_t, Junction> images;
  for (const auto i : indices(model.ends.size())) images.emplace(model.ends[i], body.ends[i]);
  for (PieceColours::End& end : colours.ends) end.junction = images.at(end.junction);
  return colours;
}

}  // namespace efce
