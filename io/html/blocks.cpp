// The pieces of HTML that several sections use.
#include "io/html/blocks.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "io/html/escape.hpp"
#include "io/html/numbers.hpp"

namespace efce::html {

std::string banner(const Verdict& verdict) {
  return fmt::format("<div class=\"verdict {}\"><strong>{}</strong><p>{}</p></div>\n",
                     verdict.style, verdict.name, verdict.meaning);
}

std::string stats(const std::vector<Stat>& items) {
  std::string html = R"(<dl class="stats">)";
  for (const auto& [name, value, remark] : items) {
    html += fmt::format("<div><dt>{}</dt><dd><b>{}</b><small>{}</small></dd></div>\n", name, value,
                        remark);
  }
  return html + "</dl>\n";
}

std::string note(std::string_view text) { return fmt::format("<p class=\"note\">{}</p>\n", text); }

std::string meter(double fraction, std::string_view style) {
  return fmt::format(R"(<div class="meter"><i class="{}" style="width:{:.2f}%"></i></div>)", style,
                     fraction > 0 ? 100 * std::min(fraction, 1.0) : 0.0);
}

std::string signed_meter(double fraction) {
  const double width = std::isnan(fraction) ? 0 : 50 * std::min(std::abs(fraction), 1.0);
  return fmt::format(
      R"(<div class="meter signed"><i class="{}" style="margin-left:{:.2f}%;width:{:.2f}%"></i></div>)",
      fraction < 0 ? "c1" : "c0", fraction < 0 ? 50 - width : 50.0, width);
}

std::string amount(double value, const GameSize& game, int digits) {
  return number(without_rounding(value, game), digits);
}

std::string player_name(const Summary& summary, Player player) {
  return escape(name_in(summary.game, player), 24);
}

std::string subgame_name(const SubgameRecord& record) {
  return fmt::format(R"(<span class="id">{}</span> <bdi class="label">{}</bdi>)", record.subgame,
                     escape(record.label));
}

}  // namespace efce::html
