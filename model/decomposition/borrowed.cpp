#include "model/decomposition/borrowed.hpp"

#include <algorithm>

namespace efce {

std::vector<Entry> entries_in_trunk(const Region& trunk, const Region& subgame) {
  std::vector<Entry> entries;
  entries.reserve(subgame.layout.entries() - subgame.layout.own_entries());
  for (const Infoset infoset : subgame.trees[0].infosets()) {
    const InfosetRecord& first = subgame.trees[0][infoset];
    if (first.own) continue;
    for (const Link& link : subgame.layout.links(0, infoset)) {
      const InfosetRecord& second = subgame.trees[1][link.other];
      if (second.own) continue;
      const Entry start = trunk.layout.find(0, first.in_trunk, second.in_trunk)->start;
      for (const auto i : indices(first.actions * second.actions)) entries.emplace_back(start + i);
    }
  }
  return entries;
}

void borrow_entries(const Region& trunk, std::span<const double> trunk_table, const Region& subgame,
                    std::span<double> table) {
  std::ranges::transform(entries_in_trunk(trunk, subgame),
                         table.begin() + subgame.layout.own_entries(),
                         [&](Entry entry) { return trunk_table[entry]; });
}

}  // namespace efce
