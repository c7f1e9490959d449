#include "model/plan/consistency.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "model/decomposition/row_finder.hpp"

namespace efce {
namespace {

std::string pair_text(const Region& region, Player player, Sequence played, Sequence other) {
  PerPlayer<SequenceName> names;
  names[player] = region.trees[player].name(played);
  names[1 - player] = region.trees[1 - player].name(other);
  return pair_text(names);
}

Inconsistency worst_entry(const Region& region, std::span<const double> table) {
  Inconsistency fault;
  Entry worst;
  for (const Entry entry : indices<Entry>(region.layout.own_entries())) {
    const double error = std::isfinite(table[entry]) ? -table[entry] : kInfinity;
    if (error > fault.error) {
      fault.error = error;
      worst = entry;
    }
  }
  if (fault.error <= kConsistencyTolerance) return fault;
  region.for_each_entry([&](const PerPlayer<Sequence>& pair, Entry entry) {
    if (entry != worst) return;
    fault.description =
        fmt::format("the entry {} is {} ({})", pair_text(region, 0, pair[0], pair[1]),
                    std::isfinite(table[entry]) ? "negative" : "not finite", table[entry]);
  });
  return fault;
}

void check_equations(const Region& region, std::span<const double> table, Player player,
                     Inconsistency& fault) {
  const SequenceTree& tree = region.trees[player];
  const SequenceTree& opposing = region.trees[1 - player];
  RowFinder parent_rows(region, player);
  for (const Infoset above : tree.infosets()) {
    if (tree.infosets_below(above).size() == 0) continue;
    parent_rows.select(above, tree[above].first);
    for (const Sequence parent : tree[above].sequences()) {
      for (const Infoset infoset : tree.children(parent)) {
        for (const Link& link : region.layout.links(player, infoset)) {
          if (link.start >= region.layout.own_entries()) continue;
          const Block block = region.block(player, infoset, link);
          for (const auto column : indices(opposing[link.other].actions)) {
            const Sequence other = opposing[link.other].sequence(column);
            const double whole = table[parent_rows.against(other).at(tree.action_of(parent), 0)];
            double sum = 0;
            for (const auto row : indices(tree[infoset].actions))
              sum += table[block.at(row, column)];
            if (std::abs(sum - whole) <= fault.error) continue;
            fault.error = std::abs(sum - whole);
            if (fault.error <= kConsistencyTolerance) continue;
            const SequenceName name = opposing.name(other);
            fault.description = fmt::format(
                "the consistency equation of player {}'s infoset {} against player {}'s sequence "
                "{}:{} "
                "is broken: its actions sum to {:.12g}, but the entry {} above them is {:.12g}",
                player + 1, tree[infoset].number, 2 - player, name.infoset, name.action, sum,
                pair_text(region, player, parent, other), whole);
          }
        }
      }
    }
  }
}

}  // namespace

Inconsistency worst_inconsistency(const Region& region, std::span<const double> table) {
  Inconsistency fault = worst_entry(region, table);
  if (fault.error > kConsistencyTolerance) return fault;
  const double top = table[region.entry({kEmptySequence, kEmptySequence})];
  fault.error = std::max(fault.error, std::abs(top - 1));
  if (fault.error > kConsistencyTolerance) {
    fault.description =
        fmt::format("the entry 0:0,0:0, which is the total probability, is {} and not 1", top);
    return fault;
  }
  for (const Player player : {0, 1}) check_equations(region, table, player, fault);
  return fault;
}

std::string pair_text(const PerPlayer<SequenceName>& pair) {
  return fmt::format("{}:{},{}:{}", pair[0].infoset, pair[0].action, pair[1].infoset,
                     pair[1].action);
}

}  // namespace efce
