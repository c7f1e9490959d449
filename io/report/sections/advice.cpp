// The section that shows the advice itself.
#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "io/html/blocks.hpp"
#include "io/html/chart.hpp"
#include "io/html/escape.hpp"
#include "io/html/numbers.hpp"
#include "io/report/sections/sections.hpp"

namespace efce::html {
namespace {

/// The middle of a very long line is left out.
std::string moves_of(const LineOfPlay& line) {
  constexpr std::size_t kAtEachEnd = 15;
  const std::size_t moves = line.moves.size();
  std::string html;
  for (std::size_t move = 0; move < moves; ++move) {
    if (move == kAtEachEnd && moves > 2 * kAtEachEnd + 1) {
      html += fmt::format("<small>{} more</small> ", count(moves - 2 * kAtEachEnd));
      move = moves - kAtEachEnd;
    }
    const auto& [player, label] = line.moves[move];
    const bool is_numbered = player != kChancePlayer && line.payoffs.size() > kPlayerColours;
    html += fmt::format(R"(<bdi class="move {}">{}{}</bdi> )", style_of(player),
                        is_numbered ? fmt::format("{}: ", player + 1) : "", escape(label, 48));
  }
  if (line.alike > 1)
    html += fmt::format("<small>and {} more like it</small>", count(line.alike - 1));
  return html;
}

std::string line_row(const LineOfPlay& line, double likeliest) {
  const auto odds = [&](double probability, std::string_view style) {
    std::string text = percent(probability < 1e-12 ? 0 : probability);
    if (probability >= 1e-12 && probability < 1e-5) text = "&lt;0.001%";
    return fmt::format(R"(<td class="odds">{}{}</td>)", text,
                       meter(probability / likeliest, style));
  };
  std::string payoffs;
  for (const double payoff : line.payoffs)
    payoffs += (payoffs.empty() ? "" : ", ") + number(payoff, 4);
  return fmt::format("<tr><td>{}</td><td>{}</td>{}{}</tr>\n", moves_of(line), payoffs,
                     odds(line.blueprint, "plain"), odds(line.refined, "c0"));
}

}  // namespace

std::string_view style_of(Player player) {
  constexpr std::array<std::string_view, kPlayerColours> kStyles{"c2", "c4", "c1",
                                                                 "c3", "c5", "c0"};
  return player == kChancePlayer ? "plain" : kStyles.at(player % kPlayerColours);
}

std::string advice_section(const Report& report) {
  const auto& [lines, subgames_left_out] = report.lines;
  if (lines.empty() || lines.front().moves.empty()) return {};
  double likeliest = 0;
  for (const LineOfPlay& line : lines)
    likeliest = std::max({likeliest, line.blueprint, line.refined});

  std::string remark =
      "How often each is played when all players obey: the likeliest of those that the plan makes "
      "more likely, makes less likely, and leaves alone.";
  if (std::ranges::any_of(lines, [](const LineOfPlay& line) { return line.alike > 1; }))
    remark += " Lines with the same payoffs and odds share a row, which adds up their odds.";
  if (subgames_left_out > 0) {
    remark +=
        fmt::format(" To save time, {} of the {} were not searched.", count(subgames_left_out),
                    count(report.summary.subgames.total, "subgame"));
  }
  std::string html =
      note(remark) + fmt::format(R"(<table class="lines"><tr><th>Moves</th><th>Payoffs</th>)"
                                 "<th>Blueprint</th><th>{}</th></tr>\n",
                                 plan_name(report));
  for (const LineOfPlay& line : lines) html += line_row(line, likeliest);
  std::vector<LegendEntry> movers;
  for (const Player player : players_of(report.summary.players)) {
    const std::string name = player_name(report.summary, player);
    const bool is_numbered =
        report.summary.players.size() > kPlayerColours && name != usual_name(player);
    movers.push_back({std::string(style_of(player)),
                      is_numbered ? fmt::format("{}: {}", player + 1, name) : name});
  }
  if (report.summary.game.has_chance)
    movers.push_back({std::string(style_of(kChancePlayer)), "Chance"});
  return html + "</table>\n" + legend(movers);
}

}  // namespace efce::html
