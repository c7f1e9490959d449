// Interactive play in words. A move that is labelled like one of the words goes by its number.
#include <algorithm>

#include <fmt/format.h>

#include "cli/play/dialogue.hpp"
#include "io/text/decode.hpp"
#include "model/game/chance.hpp"

namespace efce::cli {
namespace {

constexpr std::string_view kObey = "obey";
constexpr std::string_view kLeave = "leave";
constexpr std::string_view kQuit = "quit";

class SpokenDialogue final : public Dialogue {
 public:
  using Dialogue::Dialogue;

 private:
  /// The word that is typed for an action.
  [[nodiscard]] std::string word_for(int action) const {
    const std::string label = move_label(session_.state(), action);
    const bool can_be_typed =
        label != kObey && label != kQuit && trim(label) == label && one_line(label) == label;
    return can_be_typed ? label : fmt::format("#{}", action + 1);
  }

  /// What an action is, where the word for it does not say.
  [[nodiscard]] std::string remark_on(int action) const {
    const State& state = session_.state();
    const std::string meaning = state.action_meaning(action);
    const std::string label = state.action_label(action);
    return one_line(meaning.empty() && label != word_for(action) ? label : meaning);
  }

  [[nodiscard]] std::string list_moves() const {
    constexpr int kListed = 40;
    const State& state = session_.state();
    const int listed = std::min(state.action_count(), kListed);
    const bool is_chance = state.player() == kChancePlayer;
    const std::vector<double> odds =
        is_chance ? outcome_probabilities(state) : std::vector<double>();
    std::vector<TableRow> rows;
    for (int action = 0; action < listed; ++action) {
      rows.push_back({"", word_for(action)});
      if (is_chance) rows.back().push_back(fmt::format("{:.3g}%", 100 * odds[action]));
      rows.back().push_back(remark_on(action));
    }
    if (listed < state.action_count())
      rows.push_back({"", fmt::format("#{} to #{}", listed + 1, state.action_count())});
    return table_text(rows);
  }

  void ask() override {
    const auto& [player, offer, infoset, advised] = session_.question();
    if (std::exchange(announced_game_, game_) != game_) say(fmt::format("Game {}\n", game_));
    if (session_.converged() == false && std::exchange(warned_game_, game_) != game_)
      say("\nThis subgame has not converged. Its advice is safe, but may not be the best.\n");
    std::string place;
    if (infoset) {
      const std::string name = one_line(trim(session_.state().infoset_name()));
      place = fmt::format(" at infoset {}{}", *infoset, name.empty() ? "" : " (" + name + ")");
    }
    if (offer) {
      const bool is_binding = !plan_.prepared().slots.triggers(player).after_advice;
      say(fmt::format("\nPlayer {}{} may {} {}, or leave without hearing it.\n", player + 1, place,
                      is_binding ? "agree to obey" : "show it to the mediator and hear",
                      infoset ? "the advice here" : "all advice in this game"));
    } else if (player == kChancePlayer) {
      say(fmt::format("\nChance moves:\n{}The mediator draws {}.\n", list_moves(),
                      word_for(advised.value())));
    } else {
      say(fmt::format("\nPlayer {} moves{}:\n{}{}\n", player + 1, place, list_moves(),
                      advised ? fmt::format("The mediator advises {}.", word_for(*advised))
                              : "The mediator has no more advice for this player."));
    }
    prompt();
  }

  void prompt() {
    const Session::Question& question = session_.question();
    if (question.offer) return say("obey, leave or quit> ");
    say(question.advised ? "a move, obey or quit> " : "a move or quit> ");
  }

  Reply take(std::string_view line) override {
    if (line == kQuit) return Reply::kQuit;
    if (line.empty()) {
      prompt();
      return Reply::kNone;
    }
    if (line == kObey) {
      session_.obey();
    } else if (!session_.question().offer) {
      session_.play(line);
    } else if (line == kLeave) {
      session_.opt_out();
    } else {
      throw InputError("answer obey, leave or quit");
    }
    return Reply::kAnswer;
  }

  void refuse(const InputError& error) override {
    say(fmt::format("Not taken: {}\n", error.what()));
    prompt();
  }

  void end_game() override {
    const ByPlayer<double> payoffs = session_.payoffs();
    std::string text;
    for (const Player player : players_of(payoffs)) {
      if (player > 0) text += player + 1 < std::ssize(payoffs) ? ", " : ", and ";
      text += fmt::format("player {} gets {:g}", player + 1, payoffs[player]);
    }
    say(fmt::format("\nGame {} is over: {}.\n\n", game_, text));
  }

  void say(std::string_view text) { console_.print(printable(text)); }

  std::int64_t announced_game_ = 0;
  std::int64_t warned_game_ = 0;
};

}  // namespace

std::unique_ptr<Dialogue> spoken_dialogue(const Plan& plan, Session& session, Console& console) {
  return std::make_unique<SpokenDialogue>(plan, session, console);
}

}  // namespace efce::cli
