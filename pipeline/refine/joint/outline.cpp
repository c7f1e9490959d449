#include "pipeline/refine/joint/outline.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include <fmt/format.h>

#include "efce/version.hpp"
#include "model/size/limits.hpp"
#include "pipeline/job/sizing.hpp"
#include "pipeline/ranks/map_items.hpp"
#include "solvers/joint/colouring.hpp"
#include "solvers/presolve/presolve.hpp"
#include "solvers/search/callbacks.hpp"
#include "solvers/spaces/diagram_size.hpp"

namespace efce {
namespace {

/// Games settle within four rounds, and each builds every subgame.
constexpr int kMostRounds = 8;

JointSurvey survey_subgames(const Context& context, const PreparedJob& prepared) {
  const JointSurvey none;
  const JointProblem problem = joint_problem(prepared, none);
  JointSurveyor surveyor(problem);
  map_items(
      context, "surveying", prepared.cut.subgame_count(),
      [&](std::size_t subgame) { return surveyor.survey(prepared.subgame(subgame)); },
      [&](const SubgameSurvey& subgame) { surveyor.add(subgame); },
      most_memory(prepared, validating_cost));
  return stoppable_on_coordinator(context, "surveying", [&] {
    const std::int64_t room = context.capacities().front().memory / kBytesToCountAFlow;
    return std::move(surveyor).finish(std::min(limits::kFlows, room));
  });
}

/// Folds the outline's problem across its subgames, if that is worth it.
void find_alike_subgames(const Context& context, const PreparedJob& prepared,
                         JointOutline& outline) {
  Cluster& cluster = context.cluster();
  const JointProblem problem = joint_problem(prepared, outline.survey);
  const std::size_t count = prepared.cut.subgame_count();
  std::optional<JunctionColouring> colouring;
  // The coordinator alone makes the classes and compares the signatures.
  const auto classes = [&] { return colouring->has_hope() ? colouring->classes() : Partition(); };
  JointOutline folded{.junctions = stoppable_on_coordinator(context, "folding", [&] {
                        colouring.emplace(problem, joint_folding(prepared, outline));
                        return classes();
                      })};
  for (int round = 0; round < kMostRounds && folded.is_folded(); ++round) {
    std::unordered_map<Colour, std::uint32_t> originals;
    JointOutline next;
    map_items(
        context, "folding", count,
        [&](std::size_t subgame) {
          const Region region = prepared.subgame(subgame);
          return colour_piece(JointPiece::body(problem, region), joint_folding(prepared, folded));
        },
        [&](const PieceColours& piece) {
          colouring->add(piece);
          const auto first = originals.try_emplace(piece.signature, next.originals.size()).first;
          next.originals.push_back(first->second);
          next.folded_wires.push_back(piece.classes);
        },
        most_memory(prepared, refining_cost));
    const bool is_stable =
        stoppable_on_coordinator(context, "folding", [&] { return colouring->end_round(); });
    folded = cluster.on_coordinator([&] {
      next.junctions = classes();
      return std::move(next);
    });
    if (!is_stable || !folded.is_folded()) continue;
    folded.survey = std::move(outline.survey);
    outline = std::move(folded);
    return;
  }
}

}  // namespace

JointProblem joint_problem(const PreparedJob& prepared, const JointSurvey& survey) {
  return {.trunk = {.subgame = prepared.trunk(),
                    .blueprint = *prepared.inputs.blueprint,
                    .slots = prepared.slots,
                    .slack = prepared.outline.slack,
                    .mode = prepared.inputs.mode,
                    .weights = prepared.job().solver.weights,
                    .payoff_scale = prepared.size().payoff_scale,
                    .is_piece = true,
                    .space = plan_space_of(prepared.outline.size)},
          .survey = survey};
}

JointFolding joint_folding(const PreparedJob& prepared, const JointOutline& outline) {
  const JobSpec& job = prepared.job();
  return {.junctions = outline.is_folded() ? &outline.junctions : nullptr,
          .subgame_count = prepared.cut.subgame_count(),
          .criteria = {
              .safety_tolerance = violation_tolerance(job, prepared.outline),
              .solver_tolerance = job.solver.tolerance,
              .mode = prepared.inputs.mode,
              .blueprint_welfare = outline.survey.centred_welfare / prepared.size().payoff_scale}};
}

JointOutline outline_jointly(const Context& context, const PreparedJob& prepared, bool folds) {
  JointOutline outline{.survey = survey_subgames(context, prepared),
                       .originals = std::vector<std::uint32_t>(prepared.cut.subgame_count())};
  std::iota(outline.originals.begin(), outline.originals.end(), 0);
  if (folds) find_alike_subgames(context, prepared, outline);
  return outline;
}

/// The scale decides the payoffs' offset, and the tolerances which constants count as equal.
/// Neither belongs to a job's identity, so both are in the file's kind.
WorkFile outline_file(const PreparedJob& prepared) {
  const double leeway = folding_leeway(joint_folding(prepared, {}).criteria);
  return {joint_work("outline"),
          fmt::format("joint outline {:a} {:a} {} {}", prepared.size().payoff_scale, leeway,
                      kVersion, kStateLayout)};
}

JointOutline load_outline(const Context& context, const PreparedJob& prepared, TableStore& store,
                          bool folds) {
  const WorkFile file = outline_file(prepared);
  Bytes stored = context.cluster().on_coordinator([&] { return store.load(file).value_or(""); });
  if (!stored.empty()) return unpack<JointOutline>(std::move(stored));
  JointOutline outline = outline_jointly(context, prepared, folds);
  if (folds) context.cluster().on_coordinator([&] { store.save(file, pack(outline)); });
  return outline;
}

}  // namespace efce
