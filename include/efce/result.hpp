// A validated plan: in memory, or in a run folder.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "efce/error.hpp"
#include "efce/plan.hpp"
#include "efce/summary.hpp"

namespace efce {

/// Copies of a result are cheap and share one plan. Any thread may call any member.
class Result {
 public:
  /// Opens the folder of a finished run or solve. Throws `InputError` if it is not a run folder,
  /// `IncompleteError` if the run is not finished, and `ValidationError` if the result is damaged.
  /// A plan that failed validation opens too, so look at `summary().safe`.
  static Result open(const std::filesystem::path& folder);

  [[nodiscard]] const Summary& summary() const;
  /// The summary of each subgame, by its number.
  [[nodiscard]] const std::vector<SubgameSummary>& subgames() const;
  /// The run folder's absolute path, which is empty for a result in memory.
  [[nodiscard]] const std::filesystem::path& folder() const;

  // The methods below build subgames of the game. If a folder's job names a game of your own, that
  // must be registered. A folder's tables are read when they are first needed, and
  // `ValidationError` is thrown if they have changed. A result in memory goes on reading its game
  // and its blueprint, so neither may change, and a run folder that is the blueprint must stay.

  /// The entry of a situation, which is a sequence of each player. Throws `InputError` unless the
  /// plan has one. The second form is for two players.
  [[nodiscard]] double entry(const std::vector<SequenceName>& situation) const;
  [[nodiscard]] double entry(SequenceName first, SequenceName second) const;
  /// Every entry of a subgame, or of the trunk for `kInTrunk`. Each entry of the plan is in just
  /// one. `entries` is for two players, and throws `InputError` for any other number.
  [[nodiscard]] std::vector<SituationEntry> situations(std::int64_t subgame) const;
  [[nodiscard]] std::vector<PlanEntry> entries(std::int64_t subgame) const;
  /// The advice after these moves, each named as in `Advice::Move::name`. Throws `InputError` with
  /// the legal moves if a move is not legal.
  [[nodiscard]] Advice advice(const std::vector<std::string>& moves = {}) const;

  /// What a result holds. Only the library can make it.
  class Contents;
  explicit Result(std::shared_ptr<Contents> contents) : contents_(std::move(contents)) {}

 private:
  std::shared_ptr<Contents> contents_;
};

/// A solve that ended short of an optimal equilibrium. The message says what is proven.
class UnfinishedSolveError : public IncompleteError {
 public:
  UnfinishedSolveError(const std::string& message, Result best)
      : IncompleteError(message), result(std::move(best)) {}

  /// The best plan that the solve found.
  Result result;
};

}  // namespace efce
