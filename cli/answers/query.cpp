// The answers of `efce query`.
#include <algorithm>

#include <fmt/format.h>

#include "cli/answers/answers.hpp"

namespace efce::cli {
namespace {

Json subgame_json(std::int64_t subgame) { return subgame == kInTrunk ? Json() : Json(subgame); }

std::string place_text(std::int64_t subgame) {
  return subgame == kInTrunk ? "the trunk" : fmt::format("subgame {}", subgame);
}

std::string in_brackets(const std::string& name) { return name.empty() ? "" : " (" + name + ")"; }

std::optional<std::int64_t> infoset_of(const TriggerRecord& trigger) {
  if (trigger.infoset == TriggerRecord::kBeforeTheGame) return {};
  return trigger.infoset;
}

std::optional<int> advice_of(const TriggerRecord& trigger) {
  if (trigger.action == TriggerRecord::kBeforeAdvice) return {};
  return trigger.action;
}

std::string ending_text(const SubgameRecord& record, Objective objective) {
  const bool optimises = objective == Objective::kWelfare;
  if (record.converged) return optimises ? "converged" : "a safe plan";
  return fmt::format("{} ({})", optimises ? "NOT converged" : "NO safe plan of its own",
                     record.termination == Termination::kConverged ? "made for other tolerances"
                                                                   : name_of(record.termination));
}

std::string payoffs_text(const ByPlayer<double>& payoffs) {
  std::string text;
  for (const Player player : players_of(payoffs))
    text +=
        fmt::format("{}player {} gets {}", player == 0 ? "" : ", ", player + 1, payoffs[player]);
  return text;
}

}  // namespace

Answer describe(const PairAnswer& answer) {
  const auto to_json = [](const NamedSequence& named) {
    return Json::object({{"infoset", named.sequence.infoset},
                         {"action", named.sequence.action},
                         {"infoset_name", named.infoset_name},
                         {"action_label", named.action_label}});
  };
  std::string text = fact("Probability", fmt::format("{}", answer.entry.probability));
  for (const Player player : players_of(answer.entry.situation)) {
    const auto& [sequence, name, label] = answer.entry.situation[player];
    text += fact(fmt::format("Player {}", player + 1),
                 sequence.action == 0
                     ? "the empty sequence"
                     : fmt::format("infoset {}{}, action {}{}", sequence.infoset, in_brackets(name),
                                   sequence.action, in_brackets(label)));
  }
  return {Json::object({{"probability", answer.entry.probability},
                        {"subgame", subgame_json(answer.subgame)},
                        {"sequences", Json::array(answer.entry.situation, to_json)}}),
          text + fact("Lies in", place_text(answer.subgame))};
}

Answer describe(const Advice& answer) {
  Answer result{
      Json::object({{"over", answer.payoffs.has_value()},
                    {"reach", Json::object({{"blueprint", answer.blueprint_reach},
                                            {"refined", answer.refined_reach}})}}),
      fact("Reached", fmt::format("with probability {:.6g} under the blueprint, {:.6g} refined",
                                  answer.blueprint_reach, answer.refined_reach))};
  if (answer.payoffs) {
    result.json.set("payoffs", Json::array(answer.all_payoffs));
    result.text += fact("Game over", payoffs_text(answer.all_payoffs));
    return result;
  }
  const bool is_chance = answer.player == kChancePlayer;
  const std::string mover = is_chance
                                ? "chance"
                                : fmt::format("player {} at infoset {}{}", answer.player + 1,
                                              answer.infoset, in_brackets(answer.infoset_name));
  result.text += fact("To move", fmt::format("{}, in {}", mover, place_text(answer.subgame)));
  std::size_t width = 4;
  for (const auto& move : answer.moves) width = std::max(width, move.name.size());
  result.text += fmt::format("\n{:<{}}  blueprint    refined\n", "move", width);
  const auto chance = [](std::optional<double> value) {
    return value ? fmt::format("{:.6f}", *value) : "-";
  };
  Json advice = Json::array();
  for (const auto& [name, label, meaning, blueprint, refined] : answer.moves) {
    advice.push(Json::object({{"action", advice.size() + 1},
                              {"move", name},
                              {"label", label},
                              {"meaning", meaning},
                              {"blueprint", blueprint},
                              {"refined", refined}}));
    const std::string note = meaning.empty() && label != name ? label : meaning;
    result.text += printable(fmt::format("{:<{}} {:>10} {:>10}{}\n", name, width, chance(blueprint),
                                         chance(refined), note.empty() ? "" : "  " + note));
  }
  if (!answer.moves.front().blueprint || !answer.moves.front().refined) {
    result.text += "\nA dash stands for a plan that never advises these moves.\n";
  }
  result.json.set("player", answer.player + 1)
      .set("chance", is_chance)
      .set("infoset", is_chance ? Json() : Json(answer.infoset))
      .set("infoset_name", answer.infoset_name)
      .set("subgame", subgame_json(answer.subgame))
      .set("advice", advice);
  return result;
}

Answer describe(const SubgameAnswer& answer) {
  const SubgameRecord& record = answer.record;
  const auto to_json = [](const TracePoint& point) {
    return Json::object({{"iteration", point.iteration},
                         {"worst_violation", point.worst_violation},
                         {"violation", point.violation},
                         {"welfare", point.welfare},
                         {"upper_bound", point.upper_bound}});
  };
  std::string text =
      fact("Subgame", fmt::format("{}{}", record.subgame, in_brackets(record.label)));
  text +=
      fact("Entries", fmt::format("{}, in {}", count_text(record.entries), answer.shard.string()));
  text += fact("Reach", fmt::format("{:.7g}", record.reach));
  text += fact("Welfare", fmt::format("{:.7g} -> {:.7g} ({})", record.blueprint_welfare,
                                      record.refined_welfare,
                                      bound_text(record.upper_bound, answer.objective)));
  text += fact("Violation", fmt::format("{:.2g}", record.violation));
  text += fact("Solver", fmt::format("{}: {} after {} iterations and {}", record.method,
                                     ending_text(record, answer.objective),
                                     count_text(record.iterations), duration_text(record.seconds)));
  return {Json::object({{"subgame", record.subgame},
                        {"label", record.label},
                        {"entries", record.entries},
                        {"reach", record.reach},
                        {"blueprint_welfare", record.blueprint_welfare},
                        {"refined_welfare", record.refined_welfare},
                        {"upper_bound", record.upper_bound},
                        {"violation", record.violation},
                        {"iterations", record.iterations},
                        {"seconds", record.seconds},
                        {"solver_seconds", record.solver_seconds},
                        {"converged", record.converged},
                        {"termination", name_of(record.termination)},
                        {"method", record.method},
                        {"shard", answer.shard.string()},
                        {"trace", Json::array(answer.trace, to_json)}}),
          text};
}

Answer describe(std::span<const TriggerRecord> triggers) {
  const auto to_json = [](const TriggerRecord& trigger) {
    return Json::object({{"player", trigger.player},
                         {"infoset", infoset_of(trigger)},
                         {"action", advice_of(trigger)},
                         {"subgame", subgame_json(trigger.subgame)},
                         {"blueprint_gain", trigger.blueprint_gain},
                         {"refined_gain", trigger.refined_gain},
                         {"excess", trigger.excess}});
  };
  std::string text = "player   infoset  action  blueprint gain  refined gain      excess  in\n";
  const auto cell = [](auto number) { return number ? std::to_string(*number) : "-"; };
  for (const TriggerRecord& trigger : triggers) {
    text += fmt::format("{:>6}{:>10}{:>8}{:>16.4g}{:>14.4g}{:>12.3g}  {}\n", trigger.player,
                        cell(infoset_of(trigger)), cell(advice_of(trigger)), trigger.blueprint_gain,
                        trigger.refined_gain, trigger.excess, place_text(trigger.subgame));
  }
  return {Json::object({{"triggers", Json::array(triggers, to_json)}}), text};
}

}  // namespace efce::cli
