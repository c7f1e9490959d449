// The table of options, and the kinds of value that it is made of.
#include "io/job/options.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "efce/error.hpp"
#include "io/job/yaml.hpp"
#include "io/text/number.hpp"
#include "model/game/registry.hpp"
#include "model/size/limits.hpp"

namespace efce {
namespace {

using Text = std::optional<std::string>;
using Words = std::span<const std::string_view>;

// The names are in the order of their enumerations.
constexpr std::array<std::string_view, 6> kKinds{"uniform", "jittered", "behaviour",
                                                 "plan",    "run",      "cfr"};
constexpr std::array<std::string_view, 3> kConcepts{"efce", "efcce", "nfcce"};
constexpr std::array<std::string_view, 2> kMediators{"sealed", "informed"};
constexpr std::array<std::string_view, 2> kBounds{"pooled", "paper"};
constexpr std::array<std::string_view, 2> kObjectives{"welfare", "none"};
constexpr std::array<std::string_view, 3> kDiagrams{"auto", "full", "grown"};

constexpr std::int64_t kUnbounded = std::numeric_limits<std::int64_t>::max();

/// The shortest exact digits. YAML 1.1 readers take an exponent only after a decimal point.
std::string number_text(auto number) {
  std::string text = fmt::format("{}", number);
  const std::size_t exponent = text.find('e');
  if (exponent != std::string::npos && text.find('.') == std::string::npos) {
    text.insert(exponent, ".0");
  }
  return text;
}

template <typename Number>
struct Interval {
  Number min;
  Number max;

  [[nodiscard]] std::string describe() const {
    if constexpr (std::is_integral_v<Number>) {
      if (max == kUnbounded) return fmt::format("a whole number, at least {}", min);
      return fmt::format("a whole number from {} to {}", min, max);
    } else {
      return fmt::format("a number from {:g} to {:g}", min, max);
    }
  }

  [[nodiscard]] std::optional<Number> parse(const std::string& text) const {
    if (text.size() > 1 && text[0] == '0' && parse_integer(text)) {
      throw InputError(fmt::format("{} may be decimal or octal; leave out the leading zero", text));
    }
    std::optional<Number> number;
    if constexpr (std::is_integral_v<Number>) {
      number = parse_whole(text);
    } else {
      number = parse_decimal(text);
    }
    return number && *number >= min && *number <= max ? number : std::nullopt;
  }
};

using Wholes = Interval<std::int64_t>;
using Reals = Interval<double>;

constexpr Reals kTolerances{1e-12, 1};
constexpr Wholes kSeeds{0, kUnbounded};

/// Finds `job.*group.*member` in a job, whether const or not.
template <typename Group, typename Value>
auto at(Group JobSpec::*group, Value Group::*member) {
  return [=](auto& job) -> auto& { return job.*group.*member; };
}

template <typename Number>
Field number_in(Interval<Number> range, auto place) {
  return {range.describe(),
          [=](JobSpec& job, const std::string& text) {
            const auto number = range.parse(text);
            if (number) place(job) = *number;
            return number.has_value();
          },
          [=](const JobSpec& job) -> Text { return number_text(place(job)); },
          Field::Type::kNumber};
}

Field choice(auto place, Words words) {
  return {fmt::format("one of {}", fmt::join(words, ", ")),
          [=](JobSpec& job, const std::string& text) {
            const auto found = std::ranges::find(words, text);
            if (found == words.end()) return false;
            place(job) = static_cast<std::decay_t<decltype(place(job))>>(found - words.begin());
            return true;
          },
          [=](const JobSpec& job) -> Text { return std::string(name_of(place(job))); }};
}

/// One of some names that are known only at run time. An empty one is not written.
Field name_among(const std::vector<std::string>& names, auto place) {
  return {fmt::format("one of {}", fmt::join(names, ", ")),
          [=](JobSpec& job, const std::string& text) {
            place(job) = text;
            return std::ranges::find(names, text) != names.end();
          },
          [=](const JobSpec& job) { return place(job).empty() ? Text() : place(job); }};
}

enum class RelativeTo { kJobFile, kWorkingDirectory };

/// Expands a leading "~/" as a shell would. A folder that is really named "~" is a trap for whoever
/// removes it.
std::string expand_home(const std::string& path) {
  const char* home = std::getenv("HOME");
  return home != nullptr && path.starts_with("~/") ? home + path.substr(1) : path;
}

Field path(auto place, RelativeTo base) {
  return {"a path",
          [=](JobSpec& job, const std::string& text) {
            place(job) =
                (base == RelativeTo::kJobFile ? job.file.parent_path() : "") / expand_home(text);
            return !text.empty() && text.find('\0') == std::string::npos;
          },
          [=](const JobSpec& job) -> Text {
            return place(job).empty() ? Text() : yaml_string(place(job).string());
          }};
}

Field game_name() {
  std::vector<std::string> names;
  for (const GameType& type : game_types()) names.push_back(type.name);
  std::ranges::copy(game_formats(), std::back_inserter(names));
  return name_among(names, at(&JobSpec::game, &GameSpec::name));
}

Field game_parameter(const Parameter& parameter) {
  const Reals reals{parameter.min, parameter.max};
  const auto as_whole = [](double limit) {
    return static_cast<std::int64_t>(std::clamp(limit, -0x1p53, 0x1p53));
  };
  const Wholes wholes{as_whole(reals.min), as_whole(reals.max)};
  return {parameter.integer ? wholes.describe() : reals.describe(),
          [=](JobSpec& job, const std::string& text) {
            const std::optional<double> number =
                parameter.integer ? std::optional<double>(wholes.parse(text)) : reals.parse(text);
            if (number) job.game.parameters[parameter.name] = *number;
            return number.has_value();
          },
          [=](const JobSpec& job) -> Text {
            const auto found = job.game.parameters.find(parameter.name);
            if (found == job.game.parameters.end() || is_left_out(parameter, found->second))
              return {};
            return number_text(found->second);
          },
          Field::Type::kNumber};
}

/// A job keeps the depth alone, so `rounds` is converted when read and is never written.
Field cut_rounds() {
  constexpr Wholes kRange{0, limits::kDepth / 4};
  return {kRange.describe(),
          [=](JobSpec& job, const std::string& text) {
            const auto rounds = kRange.parse(text);
            if (!rounds) return false;
            std::shared_ptr<const Game> game = job.game.object;
            if (const GameType* type = find_game_type(job.game.name))
              game = type->make(job.game.parameters);
            if (game) job.depth = game->depth_after_rounds(static_cast<int>(*rounds));
            if (job.depth) return true;
            throw InputError(fmt::format(
                "the game {}has no rounds; cut it by depth, as in subgames: {{depth: 2}}",
                job.game.object ? "" : "'" + job.game.name + "' "));
          },
          [](const JobSpec&) { return Text(); }, Field::Type::kNumber};
}

Field cut_depth() {
  constexpr Wholes kRange{0, limits::kDepth};
  return {kRange.describe(),
          [=](JobSpec& job, const std::string& text) {
            if (job.depth) throw InputError("give either rounds or depth, not both");
            job.depth = kRange.parse(text);
            return job.depth.has_value();
          },
          [](const JobSpec& job) { return job.depth ? std::to_string(*job.depth) : Text(); },
          Field::Type::kNumber};
}

/// Like `rounds`, `max_entries` is not written once the depth is known.
Field cut_max_entries() {
  constexpr Wholes kRange{1, limits::kRegionEntries};
  return {kRange.describe(),
          [=](JobSpec& job, const std::string& text) {
            if (job.depth) throw InputError("give only one of rounds, depth and max_entries");
            job.max_entries = kRange.parse(text);
            return job.max_entries.has_value();
          },
          [](const JobSpec& job) {
            return job.max_entries && !job.depth ? std::to_string(*job.max_entries) : Text();
          },
          Field::Type::kNumber};
}

Field joint_flag() {
  return {"true or false",
          [](JobSpec& job, const std::string& text) {
            job.joint = text == "true" || text == "True" || text == "TRUE";
            return job.joint || text == "false" || text == "False" || text == "FALSE";
          },
          [](const JobSpec& job) -> Text { return job.joint ? "true" : "false"; },
          Field::Type::kFlag};
}

Field time_limit() {
  constexpr Reals kRange{1e-9, 1e9};
  return {kRange.describe() + ", or none",
          [=](JobSpec& job, const std::string& text) {
            job.solver.max_seconds = kRange.parse(text);
            return job.solver.max_seconds || text == "none" || text == "None";
          },
          [](const JobSpec& job) -> Text {
            return job.solver.max_seconds ? number_text(*job.solver.max_seconds) : "none";
          },
          Field::Type::kNumberOrNone};
}

/// The scale is written only if it is set, so that a job without it is stored as it always was.
Field payoff_scale() {
  constexpr Reals kRange{1 / limits::kPayoff, limits::kPayoff};
  return {
      kRange.describe() + ", or auto",
      [=](JobSpec& job, const std::string& text) {
        job.safety.scale = kRange.parse(text);
        return job.safety.scale || text == "auto";
      },
      [](const JobSpec& job) { return job.safety.scale ? number_text(*job.safety.scale) : Text(); },
      Field::Type::kNumber};
}

/// The numbers of a list, as `Field::read` is given it. An item that is null becomes `if_null`.
/// Returns nothing if any item is not valid.
template <typename Number>
std::optional<std::vector<Number>> parse_list(const std::string& text, Interval<Number> range,
                                              std::optional<Number> if_null = {}) {
  if (!text.starts_with('[') || !text.ends_with(']')) return {};
  std::vector<Number> numbers;
  for (std::size_t first = 1, last = 0; first + 1 < text.size(); first = last + 2) {
    last = std::min(text.find(", ", first), text.size() - 1);
    const std::string item = text.substr(first, last - first);
    const std::optional<Number> number = item == "null" ? if_null : range.parse(item);
    if (!number) return {};
    // Adding 0 turns -0 into 0, which is the same job.
    numbers.push_back(*number + 0);
  }
  return numbers;
}

/// Writes a list, with null for a number that is infinite.
std::string list_text(std::span<const double> numbers) {
  std::vector<std::string> texts;
  for (const double number : numbers)
    texts.push_back(std::isinf(number) ? "null" : number_text(number));
  return fmt::format("[{}]", fmt::join(texts, ", "));
}

Field welfare_weights() {
  return {"a list with a number from -1 to 1 for each player, not all 0",
          [](JobSpec& job, const std::string& text) {
            const auto& weights = job.solver.weights.of =
                parse_list(text, Reals{-1, 1}).value_or(ByPlayer<double>());
            return std::ranges::count(weights, 0) < std::ssize(weights);
          },
          [](const JobSpec& job) -> Text {
            return job.solver.weights.of.empty() ? Text() : list_text(job.solver.weights.of);
          },
          Field::Type::kList, [](const JobSpec& job) { return job.solver.weights.is_plain(); }};
}

Field committed_players() {
  return {"a list of different players' numbers, from 1",
          [](JobSpec& job, const std::string& text) {
            const auto numbers = parse_list(text, Wholes{1, kMaxPlayers});
            if (!numbers) return false;
            std::vector<Player>& players = job.safety.committed = {};
            for (const std::int64_t number : *numbers)
              players.push_back(static_cast<Player>(number) - 1);
            std::ranges::sort(players);
            return std::ranges::adjacent_find(players) == players.end();
          },
          [](const JobSpec& job) -> Text {
            std::vector<double> numbers(job.safety.committed.begin(), job.safety.committed.end());
            for (double& number : numbers) ++number;
            return list_text(numbers);
          },
          Field::Type::kList};
}

Field payoff_floors() {
  return {"none, blueprint, or a list with a number or null for each player",
          [](JobSpec& job, const std::string& text) {
            Floors& floors = job.safety.floors = {.are_blueprints = text == "blueprint"};
            if (text == "blueprint" || text == "none" || text == "None") return true;
            const auto given =
                parse_list<double>(text, {-limits::kPayoff, limits::kPayoff}, -kInfinity);
            if (given && std::ranges::count(*given, -kInfinity) < std::ssize(*given))
              floors.given = *given;
            return given.has_value();
          },
          [](const JobSpec& job) -> Text {
            const Floors& floors = job.safety.floors;
            if (floors.given.empty()) return floors.are_blueprints ? "blueprint" : "none";
            return list_text(floors.given);
          },
          Field::Type::kListOrWord};
}

Option added_later(Option option) {
  option.stores_default = false;
  return option;
}

}  // namespace

std::vector<std::string> game_formats() {
  if (find_game_type("nfg") != nullptr) return {"efg"};
  return {"efg", "nfg"};
}

bool is_game_format(std::string_view name) { return std::ranges::count(game_formats(), name) > 0; }

std::vector<Option> job_options(const MethodNames& methods) {
  constexpr bool kRequired = true;
  const auto output = [](auto& job) -> auto& { return job.output; };
  // clang-format off
  std::vector<Option> options{
      {"game", "name", "A built-in game, or the format of a game in a file.",
       game_name(), {}, kRequired},
      {"game", "path", "The game's file, relative to the job file.",
       path(at(&JobSpec::game, &GameSpec::path), RelativeTo::kJobFile), game_formats(), kRequired},

      {"blueprint", "kind", "The plan to refine.",
       choice(at(&JobSpec::blueprint, &BlueprintSpec::kind), kKinds)},
      {"blueprint", "width", "How far each action's weight may stray from 1.",
       number_in(Reals{0, 1}, at(&JobSpec::blueprint, &BlueprintSpec::width)), {"jittered"}},
      {"blueprint", "seed", "Seeds the weights.",
       number_in(kSeeds, at(&JobSpec::blueprint, &BlueprintSpec::seed)), {"jittered"}},
      {"blueprint", "iterations", "The iterations of CFR+.",
       number_in(Wholes{1, kUnbounded}, at(&JobSpec::blueprint, &BlueprintSpec::iterations)),
       {"cfr"}},
      {"blueprint", "path", "The CSV file or run folder, relative to the job file.",
       path(at(&JobSpec::blueprint, &BlueprintSpec::path), RelativeTo::kJobFile),
       {"behaviour", "plan", "run"}, kRequired},

      {"subgames", "rounds", "Cuts a built-in game after this many rounds.", cut_rounds()},
      {"subgames", "depth", "Cuts any game after this many moves, in place of rounds.",
       cut_depth()},
      {"subgames", "max_entries",
       "Cuts as high as leaves no subgame more entries, or flows. By default, 5000000 entries.",
       cut_max_entries()},
      added_later({"subgames", "joint", "Refines the trunk and all subgames as one problem.",
                   joint_flag()}),

      added_later({"safety", "concept", "When a player may leave the mediator.",
                   choice(at(&JobSpec::safety, &SafetySettings::solution_concept), kConcepts)}),
      added_later({"safety", "mediator", "Whether the mediator is shown the players' infosets.",
                   choice(at(&JobSpec::safety, &SafetySettings::mediator), kMediators)}),
      added_later({"safety", "committed", "The players who are bound to obey.",
                   committed_players()}),
      added_later({"safety", "floors", "The least payoffs. Only a solve or a check takes numbers.",
                   payoff_floors()}),
      {"safety", "bounds", "How the safety bounds are built.",
       choice(at(&JobSpec::safety, &SafetySettings::bounds), kBounds)},
      {"safety", "tolerance", "The total excess allowed, as a fraction of the payoff scale.",
       number_in(kTolerances, at(&JobSpec::safety, &SafetySettings::tolerance))},
      {"safety", "scale", "The payoff scale. If left out, the payoff range without outliers.",
       payoff_scale()},

      {"solver", "method", "How each subgame is solved.",
       name_among(methods, at(&JobSpec::solver, &SolverSettings::method))},
      added_later({"solver", "diagram",
                   "Whether a diagram has all pure profiles, or grows a few.",
                   choice(at(&JobSpec::solver, &SolverSettings::diagram), kDiagrams)}),
      {"solver", "objective", "The most welfare, or any safe plan.",
       choice(at(&JobSpec::solver, &SolverSettings::objective), kObjectives)},
      added_later({"solver", "weights",
                   "What each player's payoff counts for in welfare. By default 1 for each.",
                   welfare_weights()}),
      {"solver", "tolerance", "The gap to the best welfare, as a fraction of the payoff scale.",
       number_in(kTolerances, at(&JobSpec::solver, &SolverSettings::tolerance))},
      {"solver", "max_iterations", "Iterations allowed for each subgame.",
       number_in(Wholes{1, kUnbounded}, at(&JobSpec::solver, &SolverSettings::max_iterations))},
      {"solver", "max_seconds", "Seconds allowed for each subgame. In play, a move waits no longer.", time_limit()},
      {"solver", "seed", "Seeds a grown diagram, and the start when the objective is none.",
       number_in(kSeeds, at(&JobSpec::solver, &SolverSettings::seed))},

      {"output", "", "The run folder. For a file named JOB.yaml it is runs/JOB if left out.",
       path(output, RelativeTo::kWorkingDirectory)},
  };
  // clang-format on
  for (Option& option : options) option.default_value = option.field.write(JobSpec{});

  auto after_game = std::ranges::find(options, "blueprint", &Option::section);
  for (const GameType& type : game_types()) {
    for (const Parameter& parameter : type.parameters) {
      Option option{"game", parameter.name, parameter.help, game_parameter(parameter), {type.name}};
      option.required = !parameter.default_value;
      if (parameter.default_value) option.default_value = number_text(*parameter.default_value);
      after_game = options.insert(after_game, std::move(option)) + 1;
    }
  }
  return options;
}

std::vector<Option> options_of(const Section& section, std::string_view selected,
                               const MethodNames& methods) {
  std::vector<Option> options = job_options(methods);
  std::erase_if(options, [&](const Option& option) {
    const bool applies = option.only_for.empty() ||
                         std::ranges::find(option.only_for, selected) != option.only_for.end();
    return option.section != section.name || !applies;
  });
  return options;
}

std::string selected_in(const JobSpec& job, const Section& section) {
  if (section.selector.empty()) return {};
  return options_of(section, "").front().field.write(job).value_or("");
}

std::string_view name_of(BlueprintKind kind) { return kKinds.at(static_cast<std::size_t>(kind)); }
std::string_view name_of(Concept solution_concept) {
  return kConcepts.at(static_cast<std::size_t>(solution_concept));
}
std::string_view name_of(MediatorKind mediator) {
  return kMediators.at(static_cast<std::size_t>(mediator));
}
std::string_view name_of(BoundsKind bounds) { return kBounds.at(static_cast<std::size_t>(bounds)); }
std::string_view name_of(DiagramKind diagram) {
  return kDiagrams.at(static_cast<std::size_t>(diagram));
}

std::string_view name_of(Objective objective) {
  return kObjectives.at(static_cast<std::size_t>(objective));
}

std::optional<Concept> concept_named(std::string_view name) {
  const auto* found = std::ranges::find(kConcepts, name);
  if (found == kConcepts.end()) return {};
  return static_cast<Concept>(found - kConcepts.begin());
}

}  // namespace efce
