#include "cli/play/play.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "cli/answers/answers.hpp"
#include "cli/play/dialogue.hpp"
#include "pipeline/play/online_plan.hpp"
#include "pipeline/play/simulation.hpp"
#include "pipeline/results/source.hpp"

namespace efce::cli {
namespace {

Answer simulate_games(Plan& plan, const Arguments::Play& play, bool is_online) {
  std::optional<Deviator> deviator;
  if (const Range<Player> players = plan.trunk().region.players();
      !players.contains(play.deviator.value_or(0))) {
    throw InputError(fmt::format("--deviator must be {} in this game, not {}",
                                 players_text(players.size()), *play.deviator + 1));
  }
  if (play.deviator) deviator.emplace(plan, *play.deviator);
  const auto [games, means, errors] =
      simulate(plan, play.games.value_or(1), play.seed, deviator ? &*deviator : nullptr);
  Answer answer{Json::object({{"games", games},
                              {"mean_payoffs", Json::array(means)},
                              {"standard_errors", Json::array(errors)},
                              {"subgames_resolved", is_online ? plan.subgames_entered() : 0},
                              {"subgames_converged", plan.subgames_converged()},
                              {"subgames_entered", plan.subgames_entered()}}),
                fact("Games", count_text(games))};
  for (const Player player : players_of(means)) {
    const auto error = games > 1 ? fmt::format(" (standard error {:.2g})", errors[player]) : "";
    answer.text += fact(fmt::format("Player {}", player + 1),
                        fmt::format("{:.6g} a game{}", means[player], error));
  }
  const auto subgames = [](std::size_t count) {
    return count_text(static_cast<std::int64_t>(count));
  };
  answer.text += fact("Subgames", subgames(plan.subgames_entered()) +
                                      (is_online ? fmt::format(" resolved, of which {} converged",
                                                               subgames(plan.subgames_converged()))
                                                 : " read"));
  name_mediator(plan.prepared().slots.mediator(), answer);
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

std::unique_ptr<Plan> plan_of(const Context& context, const PreparedJob& prepared, bool is_online) {
  if (is_online) return std::make_unique<OnlinePlan>(prepared, context);
  return std::make_unique<Plan>(prepared, stored_tables(prepared),
                                room_for_playing(prepared, context.capacities().front(), false));
}

}  // namespace

void play(const Context& context, const Arguments& arguments, Console& console) {
  const bool is_online = !is_folder(arguments.source);
  const auto prepared = prepared_job_at(context, arguments.source);
  const auto owned = plan_of(context, *prepared, is_online);
  Plan& plan = *owned;
  if (!arguments.play.interactive)
    return console.answer(simulate_games(plan, arguments.play, is_online));

  Session session(plan, arguments.play.seed);
  const bool is_person = !arguments.json && isatty(STDIN_FILENO) != 0 && isatty(STDOUT_FILENO) != 0;
  const auto dialogue = (is_person ? spoken_dialogue : json_dialogue)(plan, session, console);
  // A game without a move would otherwise be played for ever.
  dialogue->play(arguments.play.games.value_or(session.is_over() ? 1 : INT64_MAX));
}

}  // namespace efce::cli
