#include "pipeline/play/session.hpp"

#include <fmt/format.h>

namespace efce {

void Session::restart() {
  mediator_.restart();
  question_.reset();
  next_offer_ = 0;
  plan_.between_games();
}

const Session::Question& Session::question() {
  if (is_over()) throw InputError("the game is over");
  if (!question_) question_ = next_question();
  return *question_;
}

Session::Question Session::next_question() {
  while (players().contains(next_offer_)) {
    const std::optional<Trigger> offer = mediator_.offer(next_offer_);
    const Player player = next_offer_++;
    if (!offer) continue;
    if (offer->infoset == kDummyInfoset) return {.player = player, .offer = offer};
    return {.player = player, .offer = offer, .infoset = infoset_number()};
  }
  Question turn{.player = state().player(), .advised = mediator_.advise(random_())};
  if (!mediator_.is_chance()) turn.infoset = infoset_number();
  return turn;
}

std::int64_t Session::infoset_number() {
  const Infoset infoset = mediator_.locate();
  return mediator_.loaded().region.trees[state().player()][infoset].number;
}

void Session::obey() {
  const Question& asked = question();
  if (asked.offer) return question_.reset();
  if (!asked.advised) {
    const bool has_ended = has_obeyed(asked.player) && !mediator_.advises(asked.player);
    throw InputError(fmt::format("there is no advice to obey: {} left the mediator",
                                 has_ended ? "two other players have" : "this player has"));
  }
  take(*asked.advised);
}

void Session::opt_out() {
  const Question& asked = question();
  if (!asked.offer) throw InputError("there is no offer to opt out here: make a move");
  mediator_.opt_out(asked.player, *asked.offer);
  question_.reset();
}

void Session::play(std::string_view move) {
  if (const Question& asked = question(); asked.offer) {
    throw InputError(fmt::format(
        "player {} must first obey the mediator or opt out, before any move", asked.player + 1));
  }
  take(parse_move(state(), move));
}

void Session::take(int action) {
  mediator_.play(question().advised, action);
  question_.reset();
  next_offer_ = 0;
}

}  // namespace efce
