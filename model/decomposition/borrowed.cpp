#include "model/decomposition/borrowed.hpp"

#include <algorithm>

namespace efce {

namespace {

void list_borrowed(const SituationLayout& layout, const Region& trunk, const Region& subgame,
                   std::vector<Entry>& entries) {
  std::vector<Sequence> situation(subgame.trees.size());
  for (const Entry entry : Range<Entry>{layout.own_entries(), layout.entries()}) {
    for (const Player player : subgame.players())
      situation[player] =
          sequence_in_trunk(trunk, subgame, player, layout.situation(entry)[player]);
    entries.push_back(trunk.entry(situation));
  }
}

void list_borrowed(const PairLayout& layout, const Region& trunk, const Region& subgame,
                   std::vector<Entry>& entries) {
  for (const Infoset infoset : subgame.trees[0].infosets()) {
    const InfosetRecord& first = subgame.trees[0][infoset];
    if (first.own) continue;
    for (const Link& link : layout.links(0, infoset)) {
      const InfosetRecord& second = subgame.trees[1][link.other];
      if (second.own) continue;
      const Entry start = trunk.layout.pairs().find(0, first.in_trunk, second.in_trunk)->start;
      for (const auto i : indices(first.actions * second.actions)) entries.emplace_back(start + i);
    }
  }
}

}  // namespace

std::vector<Entry> entries_in_trunk(const Region& trunk, const Region& subgame) {
  std::vector<Entry> entries;
  entries.reserve(subgame.layout.entries() - subgame.layout.own_entries());
  subgame.layout.visit([&](const auto& layout) { list_borrowed(layout, trunk, subgame, entries); });
  return entries;
}

void borrow_entries(const Region& trunk, std::span<const double> trunk_table, const Region& subgame,
                    std::span<double> table) {
  std::ranges::transform(entries_in_trunk(trunk, subgame),
                         table.begin() + subgame.layout.own_entries(),
                         [&](Entry entry) { return trunk_table[entry]; });
}

}  // namespace efce
