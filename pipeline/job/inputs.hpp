// A job with its game and its blueprint loaded, and the fingerprint that identifies it.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/job/job.hpp"
#include "model/plan/blueprint.hpp"

namespace efce {

/// Whether the job's cut is ignored, as one search must have the whole game.
bool is_solved_whole(const JobSpec& job, Mode mode);

/// The job's `solver.diagram`, except that a joint run always has the full diagram.
DiagramKind diagram_of(const JobSpec& job);

/// What to do about a full diagram that is too large, as a sentence without its full stop.
std::string advice_on_flows(const JobSpec& job);

struct Inputs {
  JobSpec job;
  /// The mode's objective is the job's.
  Mode mode = Mode::kRefine;
  std::shared_ptr<const Game> game;
  /// One from CFR takes long, so uniform play stands in for it until `supply_blueprint` is called.
  std::unique_ptr<Blueprint> blueprint;
  /// Identifies the game, however its file was saved. For a game that is an object it is empty,
  /// unless `meets_a_folder`.
  std::string game_fingerprint;
  /// Identifies the game, the blueprint, the cut, and each setting that changes the problem.
  std::string fingerprint;
  std::vector<std::string> warnings;

  [[nodiscard]] int depth() const { return job.depth.value(); }
  [[nodiscard]] bool is_solved_whole() const { return efce::is_solved_whole(job, mode); }
};

/// What `Inputs::game_fingerprint` is for this game.
std::string fingerprint_game(const GameSpec& spec, const Game& game);

/// The version that a run folder of these inputs says.
int format_version_of(const Inputs& inputs);

/// Says how to read a job with these `--set` arguments, and the solvers that there are.
JobReading job_reading(std::vector<std::string> overrides = {});

/// `warnings`, if given, receives those about the game's file.
std::shared_ptr<const Game> load_game(const GameSpec& spec,
                                      std::vector<std::string>* warnings = nullptr);

/// Whether the job writes a run folder or reads one. Only then is a game that is an object walked
/// for its fingerprint, as it may be far too large for that.
bool meets_a_folder(const JobSpec& job);

/// Whether the game's rules are code that is not efce's, so that its promises must be checked.
bool is_users_game(const GameSpec& spec);

/// The job as a run folder of this mode holds it, without the cut and the bounds that do not apply.
JobSpec as_refined(JobSpec job, Mode mode);

/// What is to be done with a blueprint.
enum class Purpose { kRefining, kJudging };

/// The job's own objective replaces that of `mode`. The job has its depth, unless it is to be
/// solved whole.
Inputs load_inputs(JobSpec job, Mode mode, Purpose purpose = Purpose::kRefining);

}  // namespace efce
