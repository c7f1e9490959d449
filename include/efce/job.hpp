// A job that is built in code:
//
//     const efce::Result result = efce::Job("battleship", {{"width", 4}, {"shots", 3}})
//                                     .set("subgames.rounds", 1)
//                                     .run();
#pragma once

#include <concepts>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "efce/game.hpp"
#include "efce/options.hpp"
#include "efce/result.hpp"

namespace efce {

/// The probability of each action at a decision node, for the player who moves there.
using Policy = std::function<std::vector<double>(const State&)>;

/// A `Job` has the keys and the defaults of a job file, and is checked as one when it is run.
class Job {
 public:
  /// Starts a job on a built-in game, or one that was added with `register_game`.
  explicit Job(std::string_view game, const Parameters& parameters = {});
  /// Starts a job on any game, without registering it. The game must not change while a run or its
  /// result lives. It is called from other threads than the caller's, even if `Options::threads` is
  /// 1. A run folder keeps such a game as an .efg file, so one that is too large for that must be
  /// registered to have a folder.
  explicit Job(std::shared_ptr<const Game> game);
  /// Starts from a job file, which is read when the job is run. A run folder, or its job.yaml,
  /// stands for the job that it holds, with that folder as the output.
  static Job from_file(std::filesystem::path file);

  /// Sets a key, such as "solver.method", as `--set` does. The last value given holds.
  Job& set(std::string_view key, std::string_view value);
  Job& set(std::string_view key, double value);
  template <std::integral Whole>
  Job& set(std::string_view key, Whole value) {
    return set(key, std::to_string(value));
  }
  /// Sets a key to a path, whatever characters it has.
  Job& set_path(std::string_view key, const std::filesystem::path& path);
  /// Makes the blueprint one in which each player follows the policy, independently of the rest.
  /// A run first walks the whole game, and asks the policy at one node of each infoset.
  Job& set_blueprint(Policy policy);

  // `run` and `solve` do what `efce run` and `efce solve` do, in this process alone and without
  // printing. They throw an `Error` where the command would exit with a code other than 0. Unless
  // the job or the options name an output, they write no file, and the result holds the whole plan
  // in memory. An exception of the game or of the policy arrives as a `SystemError`, with the
  // original nested in it.

  [[nodiscard]] Result run(const Options& options = {}) const;
  [[nodiscard]] Result solve(const Options& options = {}) const;

 private:
  friend class JobRunner;
  Job() = default;

  std::filesystem::path file_;
  std::shared_ptr<const Game> game_;
  Policy policy_;
  /// The keys that were set, each as "key=value".
  std::vector<std::string> overrides_;
};

}  // namespace efce
