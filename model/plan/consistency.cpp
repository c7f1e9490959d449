#include "model/plan/consistency.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "model/decomposition/row_finder.hpp"

namespace efce {
namespace {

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
  region.for_each_entry([&](Situation situation, Entry entry) {
    if (entry != worst) return;
    fault.description =
        fmt::format("the entry {} is {} ({})", situation_text(region, situation),
                    std::isfinite(table[entry]) ? "negative" : "not finite", table[entry]);
  });
  return fault;
}

/// Notes the error of an equation, unless `fault` has a worse one.
void note_error(const Region& region, PlayersInfoset mover, Situation above, double whole,
                double sum, Inconsistency& fault) {
  if (std::abs(sum - whole) <= fault.error) return;
  fault.error = std::abs(sum - whole);
  if (fault.error <= kConsistencyTolerance) return;
  std::string others;
  for (const Player other : region.players()) {
    if (other == mover.player) continue;
    const SequenceName name = region.trees[other].name(above[other]);
    others += fmt::format(" {} player {}'s sequence {}:{}", others.empty() ? "against" : "and",
                          other + 1, name.infoset, name.action);
  }
  fault.description = fmt::format(
      "the consistency equation of player {}'s infoset {}{} is broken: its actions sum to {:.12g}, "
      "but the entry {} above them is {:.12g}",
      mover.player + 1, region.trees[mover.player][mover.infoset].number, others, sum,
      situation_text(region, above), whole);
}

void check_blocks(const Region& region, std::span<const double> table, Player player,
                  MediatorKind mediator, Inconsistency& fault) {
  const SequenceTree& tree = region.trees[player];
  const SequenceTree& opposing = region.trees[1 - player];
  RowFinder parent_rows(region, player);
  for (const Infoset above : tree.infosets()) {
    if (tree.infosets_below(above).size() == 0) continue;
    parent_rows.select(above, tree[above].first);
    for (const Sequence parent : tree[above].sequences()) {
      for (const Infoset infoset : tree.children(parent)) {
        for (const Link& link : region.layout.pairs().links(player, infoset)) {
          if (link.start >= region.layout.own_entries()) continue;
          if (mediator == MediatorKind::kInformed &&
              !region.layout.pairs().comes_later(player, infoset, link))
            continue;
          const Block block = region.block(player, infoset, link);
          for (const auto column : indices(opposing[link.other].actions)) {
            PerPlayer<Sequence> pair{parent, parent};
            pair[1 - player] = opposing[link.other].sequence(column);
            const double whole = table[parent_rows.against(pair)[tree.action_of(parent)]];
            double sum = 0;
            for (const auto row : indices(tree[infoset].actions))
              sum += table[block.at(row, column)];
            if (std::abs(sum - whole) > fault.error)
              note_error(region, {player, infoset}, pair, whole, sum, fault);
          }
        }
      }
    }
  }
}

void check_equations(const PairLayout& /*layout*/, const Region& region,
                     std::span<const double> table, MediatorKind mediator, Inconsistency& fault) {
  for (const Player player : region.players()) check_blocks(region, table, player, mediator, fault);
}

void check_equations(const SituationLayout& layout, const Region& region,
                     std::span<const double> table, MediatorKind mediator, Inconsistency& fault) {
  layout.for_each_equation(region.trees, [&](const Equation& equation) {
    if (mediator == MediatorKind::kInformed && !equation.is_forward) return;
    double sum = 0;
    for (const Entry action : equation.actions) sum += table[action];
    note_error(region, equation.mover, layout.situation(equation.whole), table[equation.whole], sum,
               fault);
  });
}

using InfosetPair = std::optional<Connection>;

InfosetPair find_unordered(const PairLayout& layout, const Region& region) {
  for (const Infoset first : region.trees[0].infosets_below(kEmptySequence)) {
    stop_point();
    for (const Link& link : layout.links(0, first)) {
      if (layout.comes_later(0, first, link) && layout.comes_later(1, link.other, {first}))
        return {{{{0, first}, {1, link.other}}}};
    }
  }
  return {};
}

InfosetPair find_unordered(const SituationLayout& layout, const Region& region) {
  for (const Entry entry : indices<Entry>(layout.own_entries())) {
    std::optional<PlayersInfoset> drawn_at;
    for (const Player player : region.players()) {
      if (!layout.is_drawn_by(entry, player)) continue;
      const PlayersInfoset own{player,
                               region.trees[player].infoset_of(layout.situation(entry)[player])};
      if (drawn_at) return {{*drawn_at, own}};
      drawn_at = own;
    }
  }
  return {};
}

}  // namespace

InfosetPair find_unordered_infosets(const Region& region) {
  return region.layout.visit([&](const auto& layout) { return find_unordered(layout, region); });
}

Inconsistency worst_inconsistency(const Region& region, std::span<const double> table,
                                  MediatorKind mediator) {
  Inconsistency fault = worst_entry(region, table);
  if (fault.error > kConsistencyTolerance) return fault;
  const double top = table[region.root()];
  fault.error = std::max(fault.error, std::abs(top - 1));
  if (fault.error > kConsistencyTolerance) {
    fault.description = fmt::format("the entry {}, which is the total probability, is {} and not 1",
                                    situation_text(SituationName(region.trees.size())), top);
    return fault;
  }
  region.layout.visit(
      [&](const auto& layout) { check_equations(layout, region, table, mediator, fault); });
  return fault;
}

std::string situation_text(std::span<const SequenceName> situation) {
  std::string text;
  for (const auto [infoset, action] : situation)
    text += fmt::format("{}{}:{}", text.empty() ? "" : ",", infoset, action);
  return text;
}

std::string situation_text(const Region& region, Situation situation) {
  SituationName name;
  region.name_situation(situation, name);
  return situation_text(name);
}

}  // namespace efce
