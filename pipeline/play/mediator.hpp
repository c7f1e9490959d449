// The mediator: follows one play of the game, and advises each player who has obeyed so far. An
// equilibrium says nothing of what follows once a second player has left, so then all advice ends.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/game/walk.hpp"
#include "pipeline/play/plan.hpp"

namespace efce {

class Mediator {
 public:
  explicit Mediator(Plan& plan);

  /// Goes back to the start of the game.
  void restart();
  [[nodiscard]] const State& state() const { return *state_; }
  [[nodiscard]] bool is_over() const { return state_->action_count() == 0; }
  /// Whether chance moves next. The game must not be over.
  [[nodiscard]] bool is_chance() const { return state_->player() == kChancePlayer; }
  [[nodiscard]] Range<Player> players() const { return plan_.trunk().region.players(); }
  [[nodiscard]] bool has_obeyed(Player player) const { return !has_left_[player]; }
  /// Whether the player still gets advice.
  [[nodiscard]] bool advises(Player player) const {
    return !has_left_[player] && std::ranges::count(has_left_, true) < 2;
  }

  /// Returns the mover's infoset in `loaded()`, and enters a subgame if it lies in one. Chance has
  /// no infoset.
  Infoset locate();
  /// The subgame that `locate` would enter now, if any.
  [[nodiscard]] std::optional<std::size_t> subgame_ahead() const;
  [[nodiscard]] const Plan::LoadedRegion& loaded() const {
    return subgame_ ? *subgame_ : plan_.trunk();
  }

  // The triggers that the methods below give are numbered as in `loaded()`.

  /// The trigger at which the player may opt out now, before hearing any more advice. Ask it of
  /// all players before each move. Under `efce` only an informed mediator has any.
  std::optional<Trigger> offer(Player player);
  /// Lets the player leave at a trigger from `offer`. The player gets no more advice.
  void opt_out(Player player, const Trigger& offer);
  /// The trigger at which the mover may disobey this advice, or nothing if the advice is binding.
  std::optional<Trigger> trigger_after(int advised);
  /// Where a player who no longer obeys left the mediator, or nothing if the advice ran out.
  [[nodiscard]] const std::optional<Trigger>& left_at(Player player) const {
    return left_at_[player];
  }

  /// How likely each action is to be advised, given all advice so far. The list is empty if the
  /// mover gets no more advice, or if the plan never gives the advice so far. Chance is advised by
  /// its own probabilities.
  std::vector<double> advice();
  /// Draws from `advice`, with 64 random bits.
  std::optional<int> advise(std::uint64_t random);
  /// The mover was advised `advised`, if anything, and takes `action`. Throws `InputError`, with
  /// nothing played, if that goes against binding advice.
  void play(std::optional<int> advised, int action);
  /// Follows a move that was made elsewhere, whether or not the advice was binding.
  void witness(std::optional<int> advised, int action);

 private:
  /// The player's trigger at an infoset whose last advice is `row`.
  [[nodiscard]] std::optional<Trigger> find_trigger(Player player, Infoset infoset,
                                                    Sequence row) const;

  [[nodiscard]] Player mover() const { return mover_of(*state_, players()); }
  void leave(Player player) { has_left_[player] = true; }

  Plan& plan_;
  std::unique_ptr<State> state_;
  std::vector<int> history_;
  /// The subgame that play is in, or null while play is in the trunk.
  std::shared_ptr<const Plan::LoadedRegion> subgame_;
  /// The last advice that each player has heard.
  BySeat<Sequence> advised_;
  BySeat<std::optional<Trigger>> left_at_;
  BySeat<bool> has_left_{};
};

/// The action that a label or "#N" names. Throws `InputError` with the legal moves.
int parse_move(const State& state, std::string_view move);

}  // namespace efce
