#include "io/report/setting.hpp"

#include <algorithm>
#include <locale>
#include <set>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/html/blocks.hpp"
#include "io/text/message.hpp"

namespace efce::html {
namespace {

std::vector<std::string> texts_of(const Json& list) {
  std::vector<std::string> texts(list.size());
  for (const auto i : indices(texts.size())) texts[i] = list.item(i).text();
  return texts;
}

/// Lists a section's parameters, such as "width 4, ship length 1". A run folder has the same path
/// for every job's input.
std::string parameters_of(const Json& section, std::string_view selector) {
  std::vector<std::string> parameters;
  for (std::string key : section.keys()) {
    if (key == selector || key == "path") continue;
    const std::string value = section[key].text();
    std::ranges::replace(key, '_', ' ');
    parameters.push_back(fmt::format("{} {}", key, value));
  }
  return fmt::format("{}", fmt::join(parameters, ", "));
}

std::string blueprint_of(const Json& blueprint) {
  const std::string kind = blueprint["kind"].text();
  if (kind.empty()) return {};
  if (kind == "run") return "an earlier result as blueprint";
  const std::string parameters = parameters_of(blueprint, "kind");
  return fmt::format("{} blueprint{}", kind, parameters.empty() ? "" : " (" + parameters + ")");
}

bool is_joint(const Json& subgames) { return subgames["joint"].boolean().value_or(false); }

std::string cut_of(const Json& subgames) {
  const std::int64_t depth = subgames["depth"].integer().value_or(0);
  if (depth == 0) return {};
  return fmt::format("cut at depth {}{}", depth, is_joint(subgames) ? ", jointly" : "");
}

/// Names the welfare weights. The text is empty where welfare is the plain sum.
std::string weighting_of(const Json& weights) {
  const std::vector<std::string> texts = texts_of(weights);
  if (std::ranges::count(texts, "1") == std::ssize(texts)) return {};
  return "welfare weights " + listed(texts);
}

/// A job from before there was a choice has the sealed mediator.
std::string mediator_of(const Json& safety) {
  return safety["mediator"].string().value_or("sealed") + " mediator";
}

std::string commitment_of(const Json& committed, const Summary* summary) {
  std::vector<std::string> names;
  for (const auto i : indices(committed.size())) {
    const auto player = static_cast<Player>(committed.item(i).integer().value_or(1) - 1);
    names.push_back(summary == nullptr ? usual_name(player) : name_in(summary->game, player));
  }
  return names.empty() ? "" : listed(names) + " committed";
}

std::string floors_of(const Json& floors) {
  if (floors.string() == "blueprint") return "floors at the blueprint’s payoffs";
  return floors.string() || floors.size() == 0 ? "" : "floors on payoffs";
}

}  // namespace

std::string setting_of(const Json& job, const Summary* summary) {
  std::string solution_concept = job["safety"]["concept"].text();
  for (char& letter : solution_concept) letter = std::toupper(letter, std::locale::classic());
  std::vector words{
      parameters_of(job["game"], "name"), solution_concept,
      mediator_of(job["safety"]),         commitment_of(job["safety"]["committed"], summary),
      floors_of(job["safety"]["floors"]), weighting_of(job["solver"]["weights"]),
      blueprint_of(job["blueprint"]),     cut_of(job["subgames"])};
  std::erase(words, "");
  return fmt::format("{}", fmt::join(words, " · "));
}

std::string player_name(const Comparison& comparison, Player player) {
  std::set<std::string> names;
  for (const ComparedRun& run : comparison.runs) {
    if (run.summary && player < std::ssize(run.summary->players))
      names.insert(player_name(*run.summary, player));
  }
  return names.size() == 1 ? *names.begin() : usual_name(player);
}

Refining refining_of(const Report& report) {
  if (!is_joint(report.resolved_job["subgames"])) {
    return {.searched = report.subgames,
            .rivals = "plan that keeps to the safety bounds of this cut",
            .reach_noise = 1e-9};
  }
  // A joint run is one search, and reach is among the things that it chooses.
  return {
      .rivals = "safe plan",
      .reach_noise = 1e-3,
      .trunk_remark =
          " A joint run also changes how often play gets to each. The trunk’s own leaves gain {}."};
}

}  // namespace efce::html
