#include "io/store/outline.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "io/store/hdf5.hpp"
#include "model/layout/layout.hpp"

namespace efce {
namespace {

constexpr auto kOutlineColumns = [](const auto& visit) {
  visit("entries", &SubgameOutline::entries);
  visit("leaves", &SubgameOutline::leaves);
  visit("sequences", &SubgameOutline::sequences);
  visit("payoff_terms", &SubgameOutline::payoff_terms);
  visit("reach", &SubgameOutline::reach);
  visit("blueprint_welfare", &SubgameOutline::blueprint_welfare);
  visit("shard", &SubgameOutline::shard);
};

/// Only a game that has diagrams has these columns.
constexpr auto kDiagramColumns = [](const auto& visit) {
  visit("flows", &SubgameOutline::flows);
  visit("terms", &SubgameOutline::flow_terms);
};

/// Before efce 1.2 every diagram was full, and this column was not there.
constexpr auto kUseColumn = [](const auto& visit) { visit("use", &SubgameOutline::diagram_use); };

/// Only a game with a large payoff matrix has this column.
constexpr auto kDenseColumn = [](const auto& visit) {
  visit("saved_terms", &SubgameOutline::saved_by_dense_gates);
};

constexpr auto kRootColumns = [](const auto& visit) {
  visit("root", &RootSurvey::root);
  visit("leader", &RootSurvey::first_root);
};

std::string new_infosets_column(Player player) {
  return fmt::format("/roots/new_infosets{}", player + 1);
}

}  // namespace

std::vector<Range<std::uint32_t>> Outline::shards() const {
  std::vector<Range<std::uint32_t>> ranges;
  for (const auto subgame : indices(subgames.size())) {
    if (subgames[subgame].shard == std::ssize(ranges)) ranges.push_back({subgame, subgame});
    ++ranges.back().last;
  }
  return ranges;
}

void write_outline(const std::filesystem::path& file, const std::string& fingerprint,
                   const Outline& outline) {
  const GameSize& size = outline.size;
  Hdf5Writer writer;
  const Range<Player> players = players_of(size.players);
  std::vector<std::int64_t> sizes;
  ByPlayer<std::string> names;
  for (const auto& [name, sequences] : size.players) {
    sizes.push_back(sequences);
    names.push_back(name);
  }
  sizes.insert(sizes.end(), {size.leaves, size.plan_entries});
  writer.column("/game/counts", sizes);
  writer.column("/game/players", names);
  writer.column("/game/payoffs", std::vector{size.payoff_range, outline.blueprint_welfare});
  writer.column("/memory", outline.solver_bytes);
  writer.column("/solvers", outline.solvers);
  writer.rows("/roots", outline.roots, kRootColumns);
  for (const Player player : players) {
    std::vector<std::int64_t> counts;
    counts.reserve(outline.roots.size());
    for (const RootSurvey& root : outline.roots) counts.push_back(root.new_infosets[player]);
    writer.column(new_infosets_column(player), counts);
  }
  writer.rows("/subgames", outline.subgames, kOutlineColumns);
  // With two players, the diagrams' columns tell whether there is chance.
  if (!has_pairs(players.size()))
    writer.column("/game/has_chance", std::vector{static_cast<std::uint8_t>(size.has_chance)});
  if (size.has_chance || !has_pairs(players.size())) {
    writer.rows("/diagrams", outline.subgames, kDiagramColumns);
    writer.rows("/diagrams", outline.subgames, kUseColumn);
    writer.column("/diagram_kind", std::vector{outline.diagram.value()});
  }
  if (std::ranges::any_of(outline.subgames,
                          [](const auto& own) { return own.saved_by_dense_gates != 0; }))
    writer.rows("/dense_gates", outline.subgames, kDenseColumn);
  writer.column("/slack", outline.slack);
  writer.column("/payoff_scale", std::vector{size.payoff_scale, outline.hidden_detail});
  std::vector<double> shift = seated(outline.offsets, players);
  shift.insert(shift.begin(), outline.payoff_spread);
  writer.column("/payoff_shift", shift);
  writer.column("/exploitability", std::vector{outline.blueprint_exploitability.value()});
  if (!outline.blueprint_payoffs.empty())
    writer.column("/blueprint_payoffs", outline.blueprint_payoffs);
  writer.column("/rules", outline.rules);
  write_sealed(file, outline_seal(fingerprint), format_version_for(players.size()), writer.image());
}

Outline read_outline(const std::filesystem::path& file) {
  const Hdf5Reader reader(file);
  const auto players = indices<Player>(
      std::clamp<std::size_t>(reader.length("/game/counts"), 3, kMaxPlayers + 2) - 2);
  const auto counts = reader.slice<std::int64_t>("/game/counts", 0, players.size() + 2);
  const auto payoffs = reader.slice<double>("/game/payoffs", 0, 2);
  const std::vector<std::string> solvers = reader.has("solvers")
                                               ? reader.column<std::string>("/solvers")
                                               : std::vector<std::string>{"regret", "pdhg"};
  Outline outline{.size = {.leaves = counts[players.size()],
                           .plan_entries = counts[players.size() + 1],
                           .payoff_range = payoffs[0],
                           .payoff_scale = payoffs[0]},
                  .blueprint_welfare = payoffs[1],
                  .solvers = solvers,
                  .solver_bytes = reader.slice<double>("/memory", 0, solvers.size()),
                  .roots = reader.rows<RootSurvey>("/roots", kRootColumns),
                  .subgames = reader.rows<SubgameOutline>("/subgames", kOutlineColumns),
                  .slack = reader.column<double>("/slack"),
                  .payoff_spread = payoffs[0]};
  const auto names = reader.has("game/players") ? reader.column<std::string>("/game/players")
                                                : ByPlayer<std::string>();
  for (const Player player : players) {
    outline.size.players.push_back(
        {player < std::ssize(names) ? names[player] : usual_name(player), counts[player]});
    const auto found =
        reader.slice<std::int64_t>(new_infosets_column(player), 0, outline.roots.size());
    for (const auto root : indices(found.size()))
      outline.roots[root].new_infosets.push_back(found[root]);
  }
  outline.size.has_chance = has_pairs(players.size())
                                ? reader.has("diagrams")
                                : reader.slice<std::uint8_t>("/game/has_chance", 0, 1).front() != 0;
  if (reader.has("diagrams")) {
    outline.subgames = reader.rows("/diagrams", kDiagramColumns, std::move(outline.subgames));
    outline.diagram = DiagramKind::kFull;
  }
  if (reader.has("diagram_kind")) {
    outline.subgames = reader.rows("/diagrams", kUseColumn, std::move(outline.subgames));
    outline.diagram = reader.slice<DiagramKind>("/diagram_kind", 0, 1).front();
  }
  if (reader.has("dense_gates"))
    outline.subgames = reader.rows("/dense_gates", kDenseColumn, std::move(outline.subgames));
  if (reader.has("blueprint_payoffs"))
    outline.blueprint_payoffs = reader.slice<double>("/blueprint_payoffs", 0, players.size());
  if (reader.has("rules")) {
    const auto scale = reader.slice<double>("/payoff_scale", 0, 2);
    outline.size.payoff_scale = scale[0];
    outline.hidden_detail = scale[1];
    outline.rules = reader.column<Key>("/rules");
  }
  if (reader.has("payoff_shift")) {
    const auto shift = reader.slice<double>("/payoff_shift", 0, 1 + players.size());
    outline.payoff_spread = shift[0];
    std::copy(shift.begin() + 1, shift.end(), outline.offsets.begin());
    outline.blueprint_exploitability = reader.slice<double>("/exploitability", 0, 1).front();
  }
  return outline;
}

}  // namespace efce
