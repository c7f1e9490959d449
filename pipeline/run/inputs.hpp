// A job with its game and its blueprint loaded, and the fingerprint that identifies it.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/job.hpp"
#include "model/blueprint.hpp"

namespace efce {

struct Inputs {
  Job job;
  /// For `efce solve`, which cuts at depth 0.
  bool whole_game = false;
  std::unique_ptr<Game> game;
  std::unique_ptr<Blueprint> blueprint;
  /// Of the game, however its file was saved.
  std::string game_fingerprint;
  /// Of the game, the blueprint, the cut, the bounds and the objective.
  std::string fingerprint;
  std::vector<std::string> warnings;

  [[nodiscard]] int depth() const { return job.depth.value(); }
};

std::unique_ptr<Game> load_game(const GameSpec& spec);

/// The job as `efce solve` takes it, whatever its cut and bounds.
Job as_whole_game(Job job);

/// Throws `InputError` for a job without a cut, unless it is for the whole game.
Inputs load_inputs(Job job, bool whole_game);

}  // namespace efce
