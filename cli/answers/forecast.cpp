// The answers about a job that has not run.
#include <fmt/format.h>

#include "cli/answers/answers.hpp"
#include "io/json/summary.hpp"
#include "io/text/message.hpp"

namespace efce::cli {
namespace {

std::string counted(std::int64_t count, std::string_view thing) {
  return fmt::format("{} {}{}", count_text(count), thing, count == 1 ? "" : "s");
}

Json subgames_json(const Forecast& forecast) {
  Json json = Json::object({{"total", forecast.subgames},
                            {"largest", forecast.largest_subgame},
                            {"trunk_entries", forecast.trunk_entries},
                            {"shards", forecast.shards},
                            {"flows", forecast.flows},
                            {"most_flows", forecast.most_flows},
                            {"grown", forecast.grown}});
  if (forecast.sharing) json.set("distinct", forecast.sharing->distinct_subgames);
  return json;
}

Json memory_json(const Forecast& forecast) {
  Json json = Json::object({{"peak_bytes", forecast.peak_memory},
                            {"least_bytes", forecast.least_memory},
                            {"threads", forecast.threads}});
  if (!forecast.sharing) return json;
  const auto peak_json = [](const Forecast::Sharing::Peak& peak) {
    return Json::object({{"ranks", peak.ranks}, {"bytes", peak.memory}});
  };
  return json.set("ranks", forecast.sharing->ranks)
      .set("ranks_needed", forecast.sharing->ranks_needed)
      .set("by_ranks", Json::array(forecast.sharing->by_ranks, peak_json));
}

std::string sharing_text(const Forecast::Sharing& sharing) {
  std::string peaks;
  for (const auto [ranks, memory] : sharing.by_ranks)
    peaks += fmt::format("{}{} on {}", peaks.empty() ? "" : ", ", bytes_text(memory), ranks);
  return fact("By ranks", peaks) +
         fact("Ranks needed",
              sharing.ranks_needed
                  ? fmt::format("{} with the memory that each may use here", *sharing.ranks_needed)
                  : "no number will do with the memory that each may use here");
}

}  // namespace

Answer describe(const Forecast& forecast) {
  const GameSize& game = forecast.game;
  ByPlayer<std::string> sequences;
  for (const GameSize::Seat& seat : game.players) sequences.push_back(count_text(seat.sequences));
  std::string text = fact("Sequences", listed(sequences));
  text += fact("Leaves", count_text(game.leaves));
  text += fact("Plan entries",
               fmt::format("{}, of which {} in the trunk", count_text(game.plan_entries),
                           count_text(forecast.trunk_entries)));
  text +=
      fact("Subgames",
           fmt::format("{} in {}; the largest has {} entries", count_text(forecast.subgames),
                       counted(forecast.shards, "shard"), count_text(forecast.largest_subgame)));
  if (forecast.sharing && forecast.sharing->distinct_subgames < forecast.subgames) {
    text += fact("Folded", fmt::format("{} stand for all the subgames",
                                       count_text(forecast.sharing->distinct_subgames)));
  }
  if (forecast.grown > 0) text += fact("Grown", counted(forecast.grown, "diagram"));
  if (forecast.flows > 0) {
    text += fact("Flows", fmt::format("{}; the largest diagram has {}", count_text(forecast.flows),
                                      count_text(forecast.most_flows)));
  }
  text +=
      fact("Memory",
           fmt::format("about {} a rank with {}{}; {} at least", bytes_text(forecast.peak_memory),
                       counted(forecast.threads, "thread"),
                       forecast.sharing ? " on " + counted(forecast.sharing->ranks, "rank") : "",
                       bytes_text(forecast.least_memory)));
  if (forecast.sharing) text += sharing_text(*forecast.sharing);
  text += fact("Disk", "about " + bytes_text(forecast.disk));
  return {Json::object({{"game", to_json(game)},
                        {"subgames", subgames_json(forecast)},
                        {"memory", memory_json(forecast)},
                        {"disk", Json::object({{"bytes", forecast.disk}})}}),
          text};
}

Answer describe(const std::vector<CutForecast>& cuts) {
  constexpr auto kRow = "{:>5}  {:>10}  {:>13}  {:>13}{}  {:>9}\n";
  const bool has_diagrams = std::ranges::any_of(cuts, [](const CutForecast& cut) {
    return cut.forecast && (cut.forecast->flows > 0 || cut.forecast->grown > 0);
  });
  const auto flows = [&](const std::string& text) {
    return has_diagrams ? fmt::format("  {:>13}", text) : "";
  };
  std::string text =
      fmt::format(kRow, "Depth", "Subgames", "Largest", "Trunk", flows("Most flows"), "Memory");
  for (const auto& [depth, forecast, obstacle] : cuts) {
    text += forecast
                ? fmt::format(
                      kRow, depth, count_text(forecast->subgames),
                      count_text(forecast->largest_subgame), count_text(forecast->trunk_entries),
                      flows(forecast->grown > 0 ? "grown" : count_text(forecast->most_flows)),
                      bytes_text(forecast->peak_memory))
                : fmt::format("{:>5}  {}\n", depth, printable(obstacle));
  }
  const auto row_json = [](const CutForecast& cut) {
    Json row = Json::object({{"depth", cut.depth}});
    if (!cut.forecast) return row.set("obstacle", cut.obstacle);
    return row.set("subgames", subgames_json(*cut.forecast))
        .set("memory", memory_json(*cut.forecast));
  };
  return {Json::object({{"cuts", Json::array(cuts, row_json)}}), text};
}

}  // namespace efce::cli
