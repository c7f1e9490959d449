#include "pipeline/refine/joint/outline.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include <fmt/format.h>

#include "efce/version.hpp"
#include "model/size/limits.hpp"
#include "pipeline/job/floors.hpp"
#include "pipeline/job/sizing.hpp"
#include "pipeline/ranks/map_items.hpp"
#include "solvers/joint/colouring.hpp"
#include "solvers/joint/likeness.hpp"
#include "solvers/presolve/presolve.hpp"
#include "solvers/search/callbacks.hpp"
#include "solvers/spaces/diagram_size.hpp"

namespace efce {
namespace {

/// Games settle within four rounds, and each builds a subgame of every kind.
constexpr int kMostRounds = 8;
/// Building and colouring one subgame takes as long as finding the shapes of this many.
constexpr std::size_t kShapesForAModel = 6;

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

/// The subgames that are their own models.
std::vector<std::uint32_t> list_models(std::span<const std::uint32_t> models) {
  std::vector<std::uint32_t> own;
  for (const auto subgame : indices(models.size())) {
    if (models[subgame] == subgame) own.push_back(subgame);
  }
  return own;
}

/// Refines the junctions' classes in rounds. The coordinator alone makes the classes, and compares
/// the subgames' shapes and signatures.
class JointFolder {
 public:
  JointFolder(const Context& context, const PreparedJob& prepared, const JointOutline& outline)
      : context_(context),
        cluster_(context.cluster()),
        prepared_(prepared),
        outline_(outline),
        problem_(joint_problem(prepared, outline.survey)) {}

  /// The folded outline but for its survey, or nothing if folding is not worth it.
  std::optional<JointOutline> run() {
    JointOutline folded{.junctions = stoppable_on_coordinator(context_, "folding", [&] {
                          colouring_.emplace(problem_, joint_folding(prepared_, outline_));
                          return classes();
                        })};
    if (!folded.is_folded()) return {};
    for (int round = 0; round < kMostRounds && folded.is_folded(); ++round) {
      JointOutline next = colour_bodies(folded);
      const bool is_stable =
          stoppable_on_coordinator(context_, "folding", [&] { return colouring_->end_round(); });
      folded = cluster_.on_coordinator([&] {
        next.junctions = classes();
        return std::move(next);
      });
      if (is_stable && folded.is_folded()) return folded;
    }
    return {};
  }

 private:
  [[nodiscard]] Partition classes() const {
    return colouring_->has_hope() ? colouring_->classes() : Partition();
  }

  void find_shapes(const Partition& junctions) {
    shaping_ = junctions;
    shapes_.clear();
    map_items(
        context_, "folding", prepared_.cut.subgame_count(),
        [&](std::size_t subgame) {
          return BodyShape::of(problem_, prepared_.subgame(subgame), junctions);
        },
        [&](const BodyShape& shape) { shapes_.push_back(shape); },
        most_memory(prepared_, building_cost));
  }

  /// Forms break the ties that their colours leave in any way, which finer classes may not bear
  /// out. So the shapes are found anew once many more models are needed than were.
  std::vector<std::uint32_t> choose_models(const Partition& junctions) {
    if (!can_compare_bodies(problem_)) return outline_.models;
    const auto match = [&] {
      return cluster_.on_coordinator([&] { return find_models(shapes_, junctions); });
    };
    std::vector<std::uint32_t> models = match();
    const std::size_t count = list_models(models).size();
    if (count > 0 && count <= usual_models_ + models.size() / kShapesForAModel) return models;
    find_shapes(junctions);
    models = match();
    usual_models_ = list_models(models).size();
    return models;
  }

  /// Builds and colours the models, and hands their colours on to the rest.
  JointOutline colour_bodies(const JointOutline& folded) {
    const std::size_t count = prepared_.cut.subgame_count();
    JointOutline next{.originals = std::vector<std::uint32_t>(count),
                      .models = choose_models(folded.junctions),
                      .shaping = shaping_,
                      .folded_wires = std::vector<std::int64_t>(count)};
    const auto followers = JaggedArray<std::uint32_t>::collect(count, [&](const auto& put) {
      for (const auto subgame : indices(count)) put(next.models[subgame], subgame);
    });
    const std::vector<std::uint32_t> models = list_models(next.models);
    std::unordered_map<Colour, std::uint32_t> originals;
    auto collected = models.begin();
    map_items(
        context_, "folding", models.size(),
        [&](std::size_t item) {
          const Region region = prepared_.subgame(models[item]);
          return colour_piece(JointPiece::body(problem_, region), joint_folding(prepared_, folded));
        },
        [&](const PieceColours& piece) {
          const std::uint32_t model = *collected++;
          for (const auto subgame : followers[model]) {
            colouring_->add(subgame == model ? piece
                                             : carry_over(piece, shapes_[model], shapes_[subgame]));
            next.originals[subgame] = originals.try_emplace(piece.signature, model).first->second;
            next.folded_wires[subgame] = piece.classes;
          }
        },
        most_memory(prepared_, building_cost));
    return next;
  }

  const Context& context_;
  Cluster& cluster_;
  const PreparedJob& prepared_;
  const JointOutline& outline_;
  JointProblem problem_;
  std::optional<JunctionColouring> colouring_;
  /// The subgames' shapes, the classes that they were found with, and how many models they then
  /// had.
  std::vector<BodyShape> shapes_;
  Partition shaping_;
  std::size_t usual_models_ = 0;
};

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
                    .space = plan_space_of(prepared.outline.size, prepared.slots.mediator()),
                    .floors = floors_of(prepared)},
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
              .blueprint_welfare = outline.survey.centred_welfare / prepared.size().payoff_scale,
              .least_welfare = outline.survey.least_welfare}};
}

JointOutline outline_jointly(const Context& context, const PreparedJob& prepared, bool folds) {
  JointOutline outline{.survey = survey_subgames(context, prepared),
                       .originals = std::vector<std::uint32_t>(prepared.cut.subgame_count())};
  std::iota(outline.originals.begin(), outline.originals.end(), 0);
  outline.models = outline.originals;
  std::optional<JointOutline> folded;
  if (folds) folded = JointFolder(context, prepared, outline).run();
  if (!folded) return outline;
  folded->survey = std::move(outline.survey);
  return std::move(*folded);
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
