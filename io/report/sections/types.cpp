// The section that shows, as heat maps, what each private type is advised.
#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "io/html/blocks.hpp"
#include "io/html/escape.hpp"
#include "io/html/numbers.hpp"
#include "io/report/sections/sections.hpp"

namespace efce::html {
namespace {

constexpr std::size_t kMostTables = 12;
constexpr std::size_t kMostHeatRows = 52;
constexpr std::size_t kMostColumns = 20;

/// The rows or the columns that a table shows.
struct Side {
  /// The word before the number in every label, as in "price3", if there is such a word.
  std::string word;
  std::vector<std::size_t> places;
  std::vector<std::string> labels;
};

/// Takes labels at even steps if there are too many.
Side side_of(const std::vector<std::string>& labels, std::size_t most) {
  constexpr std::string_view kDigits = "0123456789";
  const auto word_of = [&](const std::string& label) {
    const std::size_t end = label.find_last_not_of(kDigits) + 1;
    // A sign or a decimal point belongs to the number, which must not be torn apart.
    const bool is_plain = end < label.size() && label.find_first_of("0123456789-.") == end;
    return is_plain ? label.substr(0, end) : "";
  };
  Side side{word_of(labels.front())};
  if (!std::ranges::all_of(labels, [&](const auto& each) { return word_of(each) == side.word; }))
    side.word.clear();
  const std::size_t shown = std::min(labels.size(), most);
  for (const auto step : indices(shown)) {
    const std::size_t place = shown == 1 ? 0 : step * (labels.size() - 1) / (shown - 1);
    side.places.push_back(place);
    side.labels.push_back(escape(labels[place].substr(side.word.size()), 100));
  }
  side.word = escape(side.word.substr(0, side.word.find_last_not_of(" :=_") + 1), 24);
  return side;
}

std::string cell_of(const AdviceByType::Cell& cell) {
  if (std::isnan(cell.probability)) return R"(<td class="off">–</td>)";
  const long share = std::lround(100 * cell.probability);
  if (!cell.is_reached) return fmt::format(R"(<td class="off">({})</td>)", share);
  if (share == 0) return R"(<td class="off">0</td>)";
  return fmt::format(R"(<td style="--p:{0}%">{0}</td>)", share);
}

std::string caption_of(const Report& report, const AdviceByType& advice) {
  std::string remark;
  if (advice.actions) {
    remark = fmt::format("<bdi>{}</bdi> rather than <bdi>{}</bdi>, after",
                         escape(advice.actions->front(), 40), escape(advice.actions->back(), 40));
  } else if (!advice.after.empty()) {
    remark = fmt::format("after <bdi>{}</bdi>", escape(advice.after, 80));
  } else {
    remark = "at the first move";
  }
  return fmt::format("<figcaption>{}<small>{}</small></figcaption>",
                     player_name(report.summary, advice.player), remark);
}

std::string heat_map(const Report& report, const AdviceByType& advice) {
  // Long lists of moves read better as rows.
  const bool is_turned = advice.actions && advice.columns.size() > advice.types.size();
  const Side rows = side_of(is_turned ? advice.columns : advice.types, kMostHeatRows);
  const Side columns = side_of(is_turned ? advice.types : advice.columns, kMostColumns);
  std::string table;
  if (!columns.word.empty()) {
    table += fmt::format(R"(<tr><th></th><th colspan="{}">{}</th></tr>)", columns.places.size(),
                         columns.word);
  }
  table += fmt::format("<tr><th>{}</th>", rows.word);
  for (const std::string& label : columns.labels) table += fmt::format("<th>{}</th>", label);
  table += "</tr>\n";
  for (const auto row : indices(rows.places.size())) {
    table += fmt::format("<tr><th>{}</th>", rows.labels[row]);
    const std::size_t place = rows.places[row];
    for (const std::size_t column : columns.places)
      table += cell_of(is_turned ? advice.cells[column][place] : advice.cells[place][column]);
    table += "</tr>\n";
  }
  std::string remark;
  const std::size_t shown = rows.places.size() * columns.places.size();
  if (const std::size_t all = advice.types.size() * advice.columns.size(); shown < all)
    remark = fmt::format("<small>{} of {} cells, at even steps</small>", count(shown), count(all));
  return fmt::format("<figure class=\"heat {}\">{}<div><table>{}</table></div>{}</figure>\n",
                     style_of(advice.player), caption_of(report, advice), table, remark);
}

}  // namespace

std::string types_section(const Report& report) {
  const std::vector<AdviceByType>& all = report.by_type;
  if (all.empty()) return {};
  std::vector<std::size_t> shown(all.size());
  std::iota(shown.begin(), shown.end(), 0);
  std::ranges::stable_sort(shown, std::greater{}, [&](std::size_t i) { return all[i].reach; });
  shown.resize(std::min(shown.size(), kMostTables));
  std::ranges::sort(shown);

  std::string remark =
      "How often each move is advised, in percent, by what the player has seen of chance. Obedient "
      "play never comes to a figure in brackets. A question mark is an unseen move.";
  if (shown.size() < all.size()) {
    remark += fmt::format(" These are the likeliest {} of {}.", shown.size(),
                          count(std::ssize(all), "table"));
  }
  std::string html = note(remark) + R"(<div class="heats">)";
  for (const std::size_t i : shown) html += heat_map(report, all[i]);
  return html + "</div>\n";
}

}  // namespace efce::html
