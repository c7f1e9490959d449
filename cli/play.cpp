#include "cli/play.hpp"

#include <iostream>
#include <random>

#include <fmt/format.h>

#include "cli/answers.hpp"
#include "io/text/decode.hpp"
#include "pipeline/play/simulation.hpp"
#include "pipeline/results/source.hpp"

namespace efce::cli {
namespace {

/// Gives a line for each offer to opt out, each turn and each end of a game. It takes a line for
/// each offer and each turn.
class Dialogue {
 public:
  Dialogue(Plan& plan, std::uint64_t seed, Console& console)
      : plan_(plan), mediator_(plan), random_(seed), console_(console) {}

  /// False if the input ended first.
  bool play_game(std::int64_t game) {
    for (mediator_.restart(); !mediator_.is_over();) {
      if (!put_offer(game, 0) || !put_offer(game, 1) || !play_turn(game)) return false;
    }
    console_.print(Json::object({{"event", "end"},
                                 {"game", game},
                                 {"payoffs", Json::array(mediator_.state().payoffs())},
                                 {"obeyed", Json::array(std::array{mediator_.has_obeyed(0),
                                                                   mediator_.has_obeyed(1)})},
                                 {"subgames_entered", plan_.subgames_entered()}})
                       .line());
    return true;
  }

 private:
  [[nodiscard]] Json legal_moves() const {
    const State& state = mediator_.state();
    return Json::array(indices(state.action_count()),
                       [&](int action) { return move_name(state, action); });
  }

  void add_infoset(Json& event) {
    const State& state = mediator_.state();
    const Infoset infoset = mediator_.locate();
    event.set("infoset", mediator_.loaded().region.trees[state.player()][infoset].number)
        .set("infoset_name", state.infoset_name());
  }

  bool put_offer(std::int64_t game, Player player) {
    const std::optional<Trigger> offer = mediator_.offer(player);
    if (!offer) return true;
    Json event = Json::object({{"event", "offer"}, {"game", game}, {"player", player + 1}});
    if (offer->infoset != kDummyInfoset) {
      add_infoset(event);
      event.set("moves", legal_moves());
    }
    console_.print(event.line());
    return take_reply(Json::array(), [&](const Json& reply) {
      const std::optional<bool> obeys = reply["obey"].boolean();
      if (!obeys) {
        throw InputError(
            R"(expected {"obey": true} to be bound by the advice, or {"obey": false} to opt out)");
      }
      if (!*obeys) mediator_.opt_out(player, *offer);
    });
  }

  bool play_turn(std::int64_t game) {
    const std::optional<int> advised = mediator_.advise(random_());
    announce_turn(game, advised);
    return take_reply(legal_moves(), [&](const Json& reply) {
      mediator_.play(advised, parse_action(reply, advised));
    });
  }

  void announce_turn(std::int64_t game, std::optional<int> advised) {
    const State& state = mediator_.state();
    Json turn = Json::object({{"event", "turn"}, {"game", game}, {"player", state.player() + 1}});
    if (mediator_.is_chance()) {
      turn.set("chance", true).set("probabilities", Json::array(mediator_.advice()));
    } else {
      add_infoset(turn);
    }
    turn.set("moves", legal_moves())
        .set("advice", advised ? Json(move_name(state, *advised)) : Json());
    console_.print(turn.line());
  }

  [[nodiscard]] int parse_action(const Json& request, std::optional<int> advised) const {
    if (const auto move = request["move"].string()) return parse_move(mediator_.state(), *move);
    if (const auto number = request["action"].integer())
      return parse_move(mediator_.state(), fmt::format("#{}", *number));
    if (!request["obey"].boolean().value_or(false)) {
      throw InputError(
          R"(expected {"move": "NAME"}, {"action": NUMBER} or {"obey": true} on one line)");
    }
    if (!advised) throw InputError("there is no advice to obey: this player has left the mediator");
    return *advised;
  }

  /// Reads lines until `take` accepts one, or returns false at the end of the input. A bad line
  /// gets an error, and the same offer or turn stands with the same advice.
  bool take_reply(const Json& moves, const std::function<void(const Json&)>& take) {
    for (std::string line; std::getline(std::cin, line);) {
      if (trim(line).empty()) continue;
      try {
        take(Json::parse(line).value_or(Json()));
        return true;
      } catch (const InputError& error) {
        console_.print(
            Json::object({{"event", "error"}, {"message", error.what()}, {"moves", moves}}).line());
      }
    }
    return false;
  }

  Plan& plan_;
  Mediator mediator_;
  std::mt19937_64 random_;
  Console& console_;
};

Answer simulate_games(Plan& plan, const Arguments::Play& play, bool is_online) {
  std::optional<Deviator> deviator;
  if (play.deviator) deviator.emplace(plan, *play.deviator);
  const auto [games, means, errors] =
      simulate(plan, play.games.value_or(1), play.seed, deviator ? &*deviator : nullptr);
  Answer answer{Json::object({{"games", games},
                              {"mean_payoffs", Json::array(means)},
                              {"standard_errors", Json::array(errors)},
                              {"subgames_resolved", is_online ? plan.subgames_entered() : 0},
                              {"subgames_entered", plan.subgames_entered()}}),
                fact("Games", count_text(games))};
  for (const Player player : {0, 1}) {
    const auto error = games > 1 ? fmt::format(" (standard error {:.2g})", errors[player]) : "";
    answer.text += fact(fmt::format("Player {}", player + 1),
                        fmt::format("{:.6g} a game{}", means[player], error));
  }
  answer.text +=
      fact("Subgames",
           fmt::format("{} {}", count_text(static_cast<std::int64_t>(plan.subgames_entered())),
                       is_online ? "resolved" : "read"));
  if (!deviator) return answer;

  const double gain = means[deviator->player()] - deviator->obedient_payoff();
  answer.json.set("deviator", Json::object({{"player", deviator->player() + 1},
                                            {"obedient_payoff", deviator->obedient_payoff()},
                                            {"gain", gain},
                                            {"exploitability", deviator->exploitability()}}));
  answer.text +=
      fact("Deviator", fmt::format("player {} gains {:.4g} a game; the exploitability is {:.4g}",
                                   deviator->player() + 1, gain, deviator->exploitability()));
  return answer;
}

}  // namespace

void play(const Context& context, const Arguments& arguments, Console& console) {
  const bool is_online = !is_folder(arguments.source);
  const auto prepared = prepared_job_at(context, arguments.source);
  if (is_online) check_memory(*prepared, context.capacities());
  Plan plan(*prepared, is_online ? resolved_tables(*prepared, context) : stored_tables(*prepared),
            room_for_playing(*prepared, context.capacities().front(), is_online));
  if (!arguments.play.interactive)
    return console.answer(simulate_games(plan, arguments.play, is_online));

  // A game without a move would otherwise be played for ever.
  const bool has_moves = !Mediator(plan).is_over();
  const std::int64_t games = arguments.play.games.value_or(has_moves ? INT64_MAX : 1);
  Dialogue dialogue(plan, arguments.play.seed, console);
  for (std::int64_t game = 0; game < games && dialogue.play_game(game + 1);) ++game;
}

}  // namespace efce::cli
