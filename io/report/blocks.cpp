// The pieces of HTML that several sections use.
#include "io/report/blocks.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "io/report/escape.hpp"

namespace efce::html {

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

std::string subgame_name(const SubgameRecord& record) {
  return fmt::format(R"(<span class="id">{}</span> <bdi class="label">{}</bdi>)", record.subgame,
                     escape(record.label));
}

}  // namespace efce::html
