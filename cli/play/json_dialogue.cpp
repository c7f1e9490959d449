// The interactive protocol: a line for each offer to opt out, each turn and each end of a game.
#include <fmt/format.h>

#include "cli/play/dialogue.hpp"
#include "model/game/chance.hpp"

namespace efce::cli {
namespace {

class JsonDialogue final : public Dialogue {
 public:
  using Dialogue::Dialogue;

 private:
  [[nodiscard]] Json legal_moves() const {
    const State& state = session_.state();
    return Json::array(indices(state.action_count()),
                       [&](int action) { return move_name(state, action); });
  }

  void ask() override {
    const auto& [player, offer, infoset, advised] = session_.question();
    const State& state = session_.state();
    Json event = Json::object(
        {{"event", offer ? "offer" : "turn"}, {"game", game_}, {"player", player + 1}});
    if (player == kChancePlayer)
      event.set("chance", true).set("probabilities", Json::array(outcome_probabilities(state)));
    if (infoset) event.set("infoset", infoset).set("infoset_name", state.infoset_name());
    if (infoset || !offer) event.set("moves", legal_moves());
    if (!offer) event.set("advice", advised ? Json(move_name(state, *advised)) : Json());
    if (const auto converged = session_.converged()) event.set("converged", *converged);
    console_.print(event.line());
  }

  Reply take(std::string_view line) override {
    if (line.empty()) return Reply::kNone;
    const Json request = Json::parse(line).value_or(Json());
    const std::optional<bool> obeys = request["obey"].boolean();
    if (session_.question().offer) {
      if (!obeys) {
        throw InputError(
            R"(expected {"obey": true} to be bound by the advice, or {"obey": false} to opt out)");
      }
      *obeys ? session_.obey() : session_.opt_out();
    } else if (const auto move = request["move"].string()) {
      session_.play(*move);
    } else if (const auto number = request["action"].integer()) {
      session_.play(fmt::format("#{}", *number));
    } else if (obeys.value_or(false)) {
      session_.obey();
    } else {
      throw InputError(
          R"(expected {"move": "NAME"}, {"action": NUMBER} or {"obey": true} on one line)");
    }
    return Reply::kAnswer;
  }

  void refuse(const InputError& error) override {
    const Json moves = session_.question().offer ? Json::array() : legal_moves();
    console_.print(
        Json::object({{"event", "error"}, {"message", error.what()}, {"moves", moves}}).line());
  }

  void end_game() override {
    const auto has_obeyed = [&](Player player) { return session_.has_obeyed(player); };
    Json event = Json::object({{"event", "end"},
                               {"game", game_},
                               {"payoffs", Json::array(session_.payoffs())},
                               {"obeyed", Json::array(session_.players(), has_obeyed)},
                               {"subgames_entered", plan_.subgames_entered()},
                               {"mediator", name_of(plan_.prepared().slots.mediator())}});
    if (const auto converged = session_.converged()) event.set("converged", *converged);
    console_.print(event.line());
  }
};

}  // namespace

std::unique_ptr<Dialogue> json_dialogue(const Plan& plan, Session& session, Console& console) {
  return std::make_unique<JsonDialogue>(plan, session, console);
}

}  // namespace efce::cli
