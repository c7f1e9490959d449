// The mediator: follows one play of the game, and advises each player who has obeyed so far.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "pipeline/play/plan.hpp"

namespace efce {

class Mediator {
 public:
  explicit Mediator(Plan& plan);

  /// Goes back to the start of the game.
  void restart();
  [[nodiscard]] const State& state() const { return *state_; }
  [[nodiscard]] bool is_over() const { return state_->action_count() == 0; }
  /// Of a game that is not over.
  [[nodiscard]] bool is_chance() const { return state_->player() == kChancePlayer; }
  [[nodiscard]] bool has_obeyed(Player player) const { return obeyed_[player]; }

  /// The mover's infoset, in `loaded()`. This is what enters a subgame. Chance has none.
  Infoset locate();
  /// The subgame that `locate` would enter now, if any.
  [[nodiscard]] std::optional<std::size_t> subgame_ahead() const;
  [[nodiscard]] const Plan::LoadedRegion& loaded() const {
    return subgame_ ? *subgame_ : plan_.trunk();
  }
  /// The last advice given to a player. For one who disobeyed, it stays at the trigger.
  [[nodiscard]] Sequence last_advice(Player player) const { return advised_[player]; }

  /// How likely each action is to be advised, given all advice so far. Empty if the mover has
  /// disobeyed, or if the plan never gives the advice so far. Chance is advised by its own
  /// probabilities.
  std::vector<double> advice();
  /// Draws from `advice`, with 64 random bits.
  std::optional<int> advise(std::uint64_t random);
  /// The mover was advised `advised`, if anything, and takes `action`.
  void play(std::optional<int> advised, int action);

 private:
  Plan& plan_;
  std::unique_ptr<State> state_;
  std::vector<int> history_;
  /// Empty while play is in the trunk.
  std::shared_ptr<const Plan::LoadedRegion> subgame_;
  PerPlayer<Sequence> advised_{};
  PerPlayer<bool> obeyed_{true, true};
};

/// The action that a label or "#N" names. Throws `InputError` with the legal moves.
int parse_move(const State& state, std::string_view move);

}  // namespace efce
