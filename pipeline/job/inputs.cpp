#include "pipeline/job/inputs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "efce/error.hpp"
#include "io/csv/blueprints.hpp"
#include "io/efg/efg.hpp"
#include "io/files/hash.hpp"
#include "io/nfg/nfg.hpp"
#include "io/store/earlier_run.hpp"
#include "io/store/seal.hpp"
#include "io/text/message.hpp"
#include "io/text/terms.hpp"
#include "model/game/chance.hpp"
#include "model/game/registry.hpp"
#include "model/game/walk.hpp"
#include "model/plan/consistency.hpp"
#include "model/plan/implied_rows.hpp"
#include "solvers/joint/refine_jointly.hpp"
#include "solvers/search/attempts.hpp"

// A fingerprint is stored in every file of a run folder, so what goes into one belongs to the
// format. It covers what a file means and not its bytes.

namespace efce {
namespace {

/// This text stands in the place of the depth, so that a solve is another job than a run at depth
/// 0.
constexpr const char* kCutOfASolve = "-1";

/// A key that efce 1.0 lacked adds nothing at its default, so that its folders keep their jobs.
void hash_later_keys(const JobSpec& job, Hasher& hasher) {
  if (job.safety.solution_concept != Concept::kEfce)
    hasher.add(fmt::format("{} ", name_of(job.safety.solution_concept)));
  if (job.joint) hasher.add(fmt::format("joint {} ", job.depth.value()));
  if (!job.solver.weights.is_plain())
    hasher.add(fmt::format("weights {:a} ", fmt::join(job.solver.weights.of, " ")));
  const SafetySettings& safety = job.safety;
  if (safety.mediator != MediatorKind::kSealed)
    hasher.add(fmt::format("{} ", name_of(safety.mediator)));
  if (!safety.committed.empty())
    hasher.add(fmt::format("committed {} ", fmt::join(safety.committed, " ")));
  if (safety.floors.any())
    hasher.add(fmt::format("floors {:a} ", fmt::join(safety.floors.given, " ")));
}

std::unique_ptr<Blueprint> load_behaviour(Inputs& inputs, Hasher& hasher) {
  const Catalog catalog = list_infosets(*inputs.game);
  const BlueprintSpec& spec = inputs.job.blueprint;
  Behaviour behaviour = spec.text ? parse_behaviour(*spec.text, spec.path, catalog, inputs.warnings)
                                  : read_behaviour(spec.path, catalog, inputs.warnings);
  for (const Player player : players_of(catalog)) {
    for (const CatalogInfoset& infoset : catalog[player]) {
      const auto found = behaviour[player].find(infoset.number);
      hasher.add(
          fmt::format(" {}", found == behaviour[player].end() ? 0 : hash_table(found->second)));
    }
  }
  return behaviour_blueprint(std::move(behaviour));
}

std::unique_ptr<Blueprint> load_plan(const std::filesystem::path& file, const Game& game,
                                     Hasher& hasher) {
  std::vector<PlanRow> rows = read_plan(file, players_of(game));
  add_implied_rows(game, rows);
  for (const auto& [situation, probability, line] : rows) {
    if (probability != 0)
      hasher.add(fmt::format(" {}={:a}", situation_text(situation), probability));
  }
  return std::make_unique<ListedBlueprint>(std::move(rows), file.string());
}

/// Why a game's plans need a diagram, as words that follow "a game with".
std::string cause_of_diagram(const Game& game) {
  const std::size_t players = players_of(game).size();
  return has_pairs(players) ? "chance"
                            : fmt::format("{} player{}", players, players == 1 ? "" : "s");
}

/// Where plans need a diagram, their entries do not say how the advice in the trunk is jointly
/// distributed, and that is what every subgame's refinement must keep.
[[noreturn]] void refuse_correlated(const Inputs& inputs) {
  throw InputError(fmt::format(
      "{}: under a cut, a game with {} cannot take a blueprint of kind '{}', as a plan's "
      "entries do not fix the joint distribution of its advice, which each subgame must keep. "
      "Refine it with `subgames: {{depth: 0}}` or `subgames: {{joint: true}}`, or give each player "
      "a strategy of their own: kind uniform, jittered or behaviour",
      inputs.job.file.string(), cause_of_diagram(*inputs.game),
      name_of(inputs.job.blueprint.kind)));
}

/// With private chance or a third player, a table can meet every consistency equation and be no
/// plan at all.
[[noreturn]] void refuse_bare_table(const Inputs& inputs) {
  throw InputError(
      fmt::format("{}: a game with {} cannot take a blueprint of kind 'plan'{}, as such a table "
                  "may match no real mediator. Give each player a strategy of their own (kind "
                  "uniform, jittered or behaviour), or name the folder of a run (kind run)",
                  inputs.job.file.string(), cause_of_diagram(*inputs.game),
                  has_pairs(players_of(*inputs.game).size()) ? "" : " unless it is a matrix game"));
}

std::unique_ptr<Blueprint> load_blueprint(Inputs& inputs, Purpose purpose, Hasher& hasher) {
  const BlueprintSpec& spec = inputs.job.blueprint;
  const bool keeps_trunk = purpose == Purpose::kRefining && !inputs.job.joint && inputs.depth() > 0;
  const MediatorKind mediator = inputs.job.safety.mediator;
  hasher.add(name_of(spec.kind));
  switch (spec.kind) {
    case BlueprintKind::kJittered:
      hasher.add(fmt::format(" {:a} {}", spec.width, spec.seed));
      return jittered_blueprint(spec.width, spec.seed);
    case BlueprintKind::kBehaviour:
      return load_behaviour(inputs, hasher);
    case BlueprintKind::kPlan:
      if (!plan_space_of(*inputs.game, mediator).takes_any_blueprint()) {
        // A matrix game's entries are all sums of its leaves', so they do prove a table a plan.
        if (!is_matrix_game(*inputs.game)) refuse_bare_table(inputs);
        if (keeps_trunk) refuse_correlated(inputs);
      }
      return load_plan(spec.path, *inputs.game, hasher);
    case BlueprintKind::kRun: {
      auto earlier = std::make_unique<EarlierRun>(spec.path, inputs.game_fingerprint);
      const Summary summary = earlier->result().summary();
      if (summary.mediator == MediatorKind::kInformed && mediator != summary.mediator) {
        refuse(place_of(inputs.job, "blueprint.path"),
               "that result has an informed mediator, whose plans a sealed one cannot play. It is "
               "a blueprint only for a job with `safety.mediator: informed`");
      }
      if (keeps_trunk && !plan_space_of(summary.game, mediator).takes_any_blueprint())
        refuse_correlated(inputs);
      hasher.add(earlier->result().plan_hash());
      return earlier;
    }
    case BlueprintKind::kCfr:
      hasher.add(fmt::format(" {}", spec.iterations));
      break;
    case BlueprintKind::kUniform:
      break;
  }
  return uniform_blueprint();
}

/// Gives a job without weights one for each player, and holds each key that lists players to those
/// of the game.
void fit_to_players(JobSpec& job, Range<Player> players) {
  const auto check_length = [&](const std::string& key, std::size_t length) {
    if (length == players.size()) return;
    refuse(
        place_of(job, key),
        fmt::format("{} must have a number for each player. The game has {}, and the list has {}",
                    key, players.size(), length));
  };
  WelfareWeights& weights = job.solver.weights;
  if (weights.of.empty()) weights.of.assign(players.size(), 1);
  check_length("solver.weights", weights.of.size());
  const SafetySettings& safety = job.safety;
  if (!safety.floors.given.empty()) check_length("safety.floors", safety.floors.given.size());
  if (!safety.committed.empty() && !players.contains(safety.committed.back())) {
    refuse(place_of(job, "safety.committed"),
           fmt::format("safety.committed names player {}, but in this game a player is {}",
                       safety.committed.back() + 1, players_text(players.size())));
  }
}

void check_joint_job(const JobSpec& job, Mode mode, std::vector<std::string>& warnings) {
  try {
    joint_solver(job.solver);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", job.file.string(), error.what()));
  }
  if (job.safety.bounds == BoundsKind::kPaper && !seeks_equilibrium(mode))
    warnings.emplace_back("a joint run has no ports, so `safety.bounds: paper` does not apply");
  if (job.solver.diagram == DiagramKind::kGrown)
    warnings.emplace_back(
        "a joint run never grows its diagram, so `solver.diagram: grown` does not apply");
}

}  // namespace

std::string fingerprint_game(const GameSpec& spec, const Game& game) {
  Hasher hasher;
  hasher.add(spec.name);
  Parameters parameters = spec.parameters;
  if (const GameType* type = find_game_type(spec.name)) {
    for (const Parameter& parameter : type->parameters) {
      if (is_left_out(parameter, parameters.at(parameter.name))) parameters.erase(parameter.name);
    }
  }
  for (const auto& [name, value] : parameters) hasher.add(fmt::format(" {}={:a}", name, value));
  const Range<Player> players = players_of(game);
  if (!is_game_format(spec.name)) return hasher.hex();

  const auto state = game.start();
  walk(*state, true, [&](bool /*parent*/, int /*action*/) -> std::optional<bool> {
    if (state->action_count() == 0) {
      Payoffs payoffs = payoffs_of(*state);
      for (double& payoff : payoffs) payoff += 0.0;
      hasher.add(fmt::format(" t {:a}", fmt::join(std::span(payoffs).first(players.size()), " ")));
      return std::nullopt;
    }
    if (state->player() == kChancePlayer) {
      hasher.add(fmt::format(" c {:a}", fmt::join(outcome_probabilities(*state), " ")));
    } else {
      hasher.add(
          fmt::format(" p {} {} {}", state->player(), state->infoset(), state->infoset_name()));
    }
    for (int action = 0; action < state->action_count(); ++action) {
      hasher.add("\n" + state->action_label(action));
    }
    return true;
  });
  return hasher.hex();
}

int format_version_of(const Inputs& inputs) {
  return format_version_for(players_of(*inputs.game).size(), inputs.job.safety.has_later_rules());
}

JobReading job_reading(std::vector<std::string> overrides) {
  return {.methods = method_names(), .overrides = std::move(overrides)};
}

bool meets_a_folder(const JobSpec& job) {
  return !job.output.empty() || job.blueprint.kind == BlueprintKind::kRun;
}

bool is_users_game(const GameSpec& spec) {
  return spec.object != nullptr || is_users_game(spec.name);
}

std::shared_ptr<const Game> load_game(const GameSpec& spec, std::vector<std::string>* warnings) {
  if (spec.object) return spec.object;
  if (const GameType* type = find_game_type(spec.name)) return type->make(spec.parameters);
  return spec.name == "nfg" ? read_nfg(spec.path) : read_efg(spec.path, warnings);
}

bool is_solved_whole(const JobSpec& job, Mode mode) {
  return seeks_equilibrium(mode) && !job.joint;
}

DiagramKind diagram_of(const JobSpec& job) {
  return job.joint ? DiagramKind::kFull : job.solver.diagram;
}

std::string advice_on_flows(const JobSpec& job) {
  return fmt::format(
      "A full diagram grows exponentially with the players, and with the number of private types, "
      "such as cards, that a "
      "player may have at one point{}",
      job.joint ? ". A joint run cannot grow its diagram, so use `subgames: {depth: 0}` instead"
                : ": grow the diagram with `solver.diagram: grown`");
}

JobSpec as_refined(JobSpec job, Mode mode) {
  if (is_solved_whole(job, mode)) job.depth = 0;
  if (seeks_equilibrium(mode) || job.joint) job.safety.bounds = BoundsKind::kPooled;
  return job;
}

Inputs load_inputs(JobSpec job, Mode mode, Purpose purpose) {
  mode = with_objective(mode, job.solver.objective);
  if (purpose == Purpose::kJudging) job.joint = false;
  Inputs inputs{.mode = mode};
  if (job.joint) check_joint_job(job, mode, inputs.warnings);
  inputs.job = as_refined(std::move(job), mode);
  inputs.game = load_game(inputs.job.game, &inputs.warnings);
  fit_to_players(inputs.job, players_of(*inputs.game));
  if (!inputs.job.safety.floors.given.empty() && !seeks_equilibrium(mode) &&
      purpose == Purpose::kRefining) {
    refuse(place_of(inputs.job, "safety.floors"),
           fmt::format("floors that are numbers need {}, as a run must start from a blueprint that "
                       "meets them. A run takes `floors: blueprint`",
                       command_name("solve")));
  }
  if (!inputs.job.game.object || meets_a_folder(inputs.job))
    inputs.game_fingerprint = fingerprint_game(inputs.job.game, *inputs.game);
  Hasher hasher;
  hasher.add(fmt::format("{} {} {} {} ", inputs.game_fingerprint,
                         seeks_equilibrium(mode) ? kCutOfASolve : std::to_string(inputs.depth()),
                         name_of(inputs.job.safety.bounds), name_of(inputs.job.solver.objective)));
  hash_later_keys(inputs.job, hasher);
  inputs.blueprint = load_blueprint(inputs, purpose, hasher);
  inputs.fingerprint = hasher.hex();
  return inputs;
}

}  // namespace efce
