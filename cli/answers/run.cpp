// The answers about a run as a whole.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/answers/answers.hpp"
#include "io/json/summary.hpp"
#include "io/text/message.hpp"
#include "io/text/terms.hpp"

namespace efce::cli {
namespace {

std::string verdict_of(const Summary& summary, Mode mode) {
  if (seeks_equilibrium(mode) && !summary.safe)
    return summary.equilibrium ? "NOT solved" : "NOT an equilibrium";
  if (seeks_equilibrium(mode)) return summary.complete ? "an equilibrium" : "NOT solved";
  if (!summary.safe) return "NOT SAFE";
  return fmt::format(
      "{}{}", summary.fully_safe ? "fully safe" : "safe, with less welfare than the blueprint",
      summary.equilibrium ? "" : ", but not an equilibrium");
}

std::string equilibrium_text(const Summary& summary, Concept solution_concept) {
  const double gain = total_exploitability(summary, kRefinedPlan);
  const std::string figures = fmt::format("under {} (disobeying gains {:.3g}, allowed {:.2g})",
                                          name_of(solution_concept), gain, summary.safety.allowed);
  if (!summary.equilibrium) return "NO " + figures;
  // The tolerance alone may sustain the plan at which a solve ended short, unless that is polished.
  const bool is_polished = gain <= 1e-9 * summary.game.payoff_scale;
  return (summary.complete || is_polished ? "yes " : "NOT confirmed: only within the tolerance ") +
         figures;
}

/// The words that name the weights after a welfare. There are none for the plain sum.
std::string weights_text(const WelfareWeights& weights) {
  if (weights.is_plain()) return "";
  ByPlayer<std::string> texts;
  for (const double weight : weights.of) texts.push_back(fmt::format("{}", weight));
  return fmt::format(", with the weight{} {}", texts.size() == 1 ? "" : "s", listed(texts));
}

/// One figure of each player under these plans, as in "player 1: 0.5 -> 2; player 2: 1 -> 1".
std::string figures_text(const Summary& summary, std::initializer_list<WhichPlan> plans,
                         WhichFigure figure) {
  std::string text;
  for (const Player player : players_of(summary.players)) {
    text += fmt::format("{}player {}:", player == 0 ? "" : "; ", player + 1);
    for (const WhichPlan plan : plans) {
      const double value = summary.players[player].*plan.*figure;
      text += plan == *plans.begin() ? " " : " -> ";
      text += figure == kMeanPayoff ? fmt::format("{:.7g}", without_rounding(value, summary.game))
                                    : fmt::format("{:.4g}", value);
    }
  }
  return text;
}

/// The lines that say what the verdicts are for.
std::string rules_text(const Summary& summary) {
  std::string text = fact("Mediator", name_of(summary.mediator));
  std::vector<std::string> words;
  words.reserve(summary.players.size());
  for (const Player player : summary.committed)
    words.push_back(fmt::format("player {}", player + 1));
  if (!words.empty()) text += fact("Committed", listed(words));
  if (summary.floors.empty()) return text;
  words.clear();
  for (const Player player : players_of(summary.floors)) {
    const double floor = summary.floors[player];
    if (floor == -kInfinity) continue;
    const bool is_met = summary.players[player].refined.payoff >= floor - summary.safety.allowed;
    words.push_back(fmt::format("player {}: {:.7g}, {}", player + 1,
                                without_rounding(floor, summary.game), is_met ? "met" : "NOT met"));
  }
  return text + fact("Floors", fmt::format("{}", fmt::join(words, "; ")));
}

std::string subgames_text(const Summary::Subgames& subgames, Objective objective) {
  if (subgames.total == 0) return "none, so the plan is the blueprint";
  return fmt::format("{} of {} {}; {} refined now", count_text(subgames.converged),
                     count_text(subgames.total),
                     objective == Objective::kWelfare ? "converged" : "made safe by self-play",
                     count_text(subgames.refined_now));
}

}  // namespace

std::string bound_text(double bound, Objective objective) {
  return objective == Objective::kWelfare ? fmt::format("bound {:.7g}", bound) : "not optimised";
}

std::string fact(std::string_view name, std::string_view value) {
  return fmt::format("{:<16}{}\n", name, printable(value));
}

void name_mediator(MediatorKind mediator, Answer& answer) {
  answer.json.set("mediator", name_of(mediator));
  // An answer without text has gone to a pipe, and is not to be mixed with words about it.
  if (mediator != MediatorKind::kSealed && !answer.text.empty())
    answer.text.insert(0, fact("Mediator", name_of(mediator)));
}

Answer describe(const Conclusion& conclusion, const std::filesystem::path& folder) {
  const auto& [summary, mode, failure, job] = conclusion;
  const Objective objective = maximises_welfare(mode) ? Objective::kWelfare : Objective::kNone;
  const auto shown = [&game = conclusion.summary.game](double value) {
    return without_rounding(value, game);
  };

  const double before = shown(summary.welfare.blueprint);
  const double after = shown(summary.welfare.refined);
  const double bound = shown(summary.welfare.upper_bound);
  std::string text = fact(
      "Plan", fmt::format("{} (total excess {:.2g}, allowed {:.2g})", verdict_of(summary, mode),
                          summary.safety.total_excess, summary.safety.allowed));
  text += fact("Equilibrium", equilibrium_text(summary, job.safety.solution_concept));
  text +=
      fact("Welfare", fmt::format("{:.7g} -> {:.7g} ({:+.4g}; {}){}", before, after, after - before,
                                  bound_text(bound, objective), weights_text(job.solver.weights)));
  if (maximises_welfare(mode) && rests_on_tolerance(summary, job.solver.tolerance))
    text +=
        fact("Caution", "this welfare lies above the bound, so it rests on the safety tolerance");
  text += fact("Payoffs", figures_text(summary, {kBlueprintPlan, kRefinedPlan}, kMeanPayoff));
  text += fact("Exploitability",
               figures_text(summary, {kBlueprintPlan, kRefinedPlan}, kExploitability));
  text += rules_text(summary);
  if (!seeks_equilibrium(mode) && job.joint) {
    text += fact("Subgames", fmt::format("{}, refined jointly with the trunk",
                                         count_text(summary.subgames.total)));
  } else if (!seeks_equilibrium(mode)) {
    text += fact("Subgames", subgames_text(summary.subgames, objective));
  }
  // The triggers of `nfcce` lie in the trunk, and so have ports, even at depth 0.
  const bool has_ports = job.depth > 0 || job.safety.solution_concept == Concept::kNfcce;
  if (mode == Mode::kRefine && !job.joint && has_ports && summary.safe) {
    text += fact("More welfare", fmt::format("a joint run (`subgames.joint: true`) {}may gain more",
                                             job.depth > 0 ? "or a shallower cut " : ""));
  }
  text += fact("Results", (folder / "{result.h5,summary.json}").string());
  return {to_json(summary, job_json(job)), text};
}

Answer describe(const Judgement& judgement) {
  const auto& [summary, worst, job] = judgement;
  const BlueprintSpec& blueprint = job.blueprint;
  std::string text = fact("Blueprint", blueprint.path.empty() ? std::string(name_of(blueprint.kind))
                                                              : blueprint.path.string());
  text += fact("Equilibrium", equilibrium_text(summary, job.safety.solution_concept));
  text += fact("Welfare", fmt::format("{:.7g}{}", summary.welfare.blueprint,
                                      weights_text(job.solver.weights)));
  text += fact("Payoffs", figures_text(summary, {kBlueprintPlan}, kMeanPayoff));
  text += fact("Exploitability", figures_text(summary, {kBlueprintPlan}, kExploitability));
  text += rules_text(summary);
  if (worst && !summary.equilibrium) {
    text += fact("Worst trigger",
                 fmt::format("{}, gains {:.4g}", trigger_text(*worst), worst->blueprint_gain));
  }
  const auto of_blueprint = [](const Json& value) { return Json::object({{"blueprint", value}}); };
  const auto figures = [&](WhichFigure figure) {
    return of_blueprint(Json::array(figures_of(judgement.summary, kBlueprintPlan, figure)));
  };
  const Json verdict =
      Json::object({{"equilibrium", summary.equilibrium},
                    {"game", to_json(summary.game)},
                    {"welfare", of_blueprint(summary.welfare.blueprint)},
                    {"payoffs", figures(kMeanPayoff)},
                    {"safety", Json::object({{"allowed", summary.safety.allowed}})},
                    {"exploitability", figures(kExploitability)},
                    {"conditional_regret", figures(kConditionalRegret)}});
  return {with_rules(verdict, summary).set("job", job_json(job)), text};
}

Answer describe_start(const JobSpec& job) {
  return {Json::object({{"output", job.output.string()}, {"joint", job.joint}}),
          fact("Job", "can start in " + job.output.string())};
}

Answer describe(const Status& status, const std::filesystem::path& folder) {
  const std::string_view state = state_of(status);
  const Summary summary = status.summary.value_or(Summary{});
  Answer answer{
      Json::object({{"state", state},
                    {"complete", summary.complete},
                    {"safe", summary.safe},
                    {"fully_safe", summary.fully_safe}}),
      fact("State", state == "refined" ? "refined; `efce aggregate` validates it" : state)};
  if (!status.game) return answer;
  name_mediator(status.mediator, answer);

  answer.json.set("game", to_json(*status.game))
      .set("subgames", Json::object({{"total", status.total},
                                     {"done", status.done},
                                     {"converged", status.converged},
                                     {"running", status.running},
                                     {"left", status.left}}))
      .set("welfare", Json::object({{"blueprint", status.blueprint_welfare},
                                    {"so_far", status.welfare_so_far}}))
      .set("fraction_done", status.fraction_done)
      .set("seconds_left", status.seconds_left)
      .set("threads", status.threads)
      .set("damaged_shards", Json::array(status.damaged_shards));
  answer.text += fact("Subgames",
                      fmt::format("{} of {} done{}, {} running, {} left", count_text(status.done),
                                  count_text(status.total),
                                  status.objective == Objective::kWelfare
                                      ? fmt::format(" ({} converged)", count_text(status.converged))
                                      : "",
                                  count_text(status.running), count_text(status.left)));
  if (status.done < status.total && status.seconds_left) {
    answer.text += fact(
        "Time left",
        fmt::format("about {} on {}", duration_text(*status.seconds_left),
                    status.threads > 1 ? fmt::format("{} threads", status.threads) : "one thread"));
  }
  const GameSize game = status.game.value_or(GameSize());
  answer.text += fact(
      "Welfare", fmt::format("{:.7g} -> {:.7g}{}", without_rounding(status.blueprint_welfare, game),
                             without_rounding(status.welfare_so_far, game),
                             status.summary ? "" : " so far, not yet validated"));
  for (const std::string& shard : status.damaged_shards) answer.text += fact("Damaged", shard);
  if (!status.damaged_shards.empty())
    answer.text += fact("Remedy", remedy("run", folder, "refines their subgames again"));
  return answer;
}

}  // namespace efce::cli
