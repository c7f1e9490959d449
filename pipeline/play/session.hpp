// Games played through the mediator, one question at a time, by people or by a program.
#pragma once

#include <optional>
#include <random>

#include "pipeline/play/mediator.hpp"

namespace efce {

class Session {
 public:
  /// What a player is asked: whether to stay with the mediator, or which move to make.
  struct Question {
    /// The player who is asked, or `kChancePlayer`, whose outcome the mediator draws as it does
    /// advice.
    Player player = 0;
    /// The trigger at which the player may opt out now, before hearing any advice, if any.
    std::optional<Trigger> offer;
    /// The infoset's number in files. Chance has none, nor has an offer before the game.
    std::optional<std::int64_t> infoset;
    /// The advised action. There is none at an offer, or for a player who gets no more advice.
    std::optional<int> advised;
  };

  /// The seed decides all advice and chance.
  Session(Plan& plan, std::uint64_t seed) : plan_(plan), mediator_(plan), random_(seed) {}

  /// Starts another game.
  void restart();
  [[nodiscard]] bool is_over() const { return mediator_.is_over(); }
  [[nodiscard]] const State& state() const { return mediator_.state(); }
  [[nodiscard]] Range<Player> players() const { return mediator_.players(); }
  /// The payoffs, once the game is over.
  [[nodiscard]] ByPlayer<double> payoffs() const { return seated(payoffs_of(state()), players()); }
  [[nodiscard]] bool has_obeyed(Player player) const { return mediator_.has_obeyed(player); }
  /// Whether the subgame that play is in has converged. The question at its first decision enters
  /// it.
  [[nodiscard]] std::optional<bool> converged() const { return mediator_.loaded().converged; }

  /// The present question, which stands until it is answered. Throws `InputError` once the game is
  /// over.
  const Question& question();

  // The answers. Each throws `InputError`, with nothing changed, if it does not fit the question.

  /// Makes the advised move, or stays with the mediator at an offer.
  void obey();
  void opt_out();
  /// Makes a move, named as `parse_move` reads it.
  void play(std::string_view move);

 private:
  Question next_question();
  std::int64_t infoset_number();
  void take(int action);

  Plan& plan_;
  Mediator mediator_;
  std::mt19937_64 random_;
  std::optional<Question> question_;
  /// The players before this one have had their offer, if any, since the last move.
  Player next_offer_ = 0;
};

}  // namespace efce
