#include "model/layout/pair_layout.hpp"

#include <algorithm>

#include "base/stop_point.hpp"
#include "model/size/limits.hpp"

namespace efce {
namespace {

/// For each infoset, the opposing infosets that lie above one of its nodes.
JaggedArray<Infoset> list_above(const JaggedArray<Infoset>& met, const SequenceTree& opposing) {
  JaggedArray<Infoset> above;
  std::vector<std::uint32_t> listed_for(opposing.infosets().size(), kNoIndex);
  for (const auto infoset : indices(met.size())) {
    for (Infoset other : met[infoset]) {
      stop_point();
      for (; listed_for[other] != infoset; other = opposing.infoset_of(opposing[other].parent)) {
        listed_for[other] = infoset;
        above.items.push_back(other);
      }
    }
    above.close();
    limits::check_region(std::ssize(above.items), limits::kRegionBlocks, "pairs of infosets");
  }
  return above;
}

/// For each infoset of player 1, the connected infosets of player 2 in ascending order. `later`
/// gets a bit for each player whose infoset has a node below the other's.
JaggedArray<Link> connect(Trees trees, const PerPlayer<JaggedArray<Infoset>>& met,
                          std::vector<std::uint8_t>& later) {
  const PerPlayer<JaggedArray<Infoset>> above{list_above(met[0], trees[1]),
                                              list_above(met[1], trees[0])};
  const auto below = JaggedArray<Infoset>::collect(above[0].size(), [&](const auto& put) {
    put(kDummyInfoset, kDummyInfoset);
    for (const Infoset second : trees[1].infosets()) {
      for (const Infoset first : above[1][second]) put(first, second);
    }
  });

  JaggedArray<Link> links;
  links.items.reserve(above[0].items.size() + below.items.size());
  later.reserve(links.items.capacity());
  std::vector<Infoset> sorted;
  for (const Infoset first : trees[0].infosets()) {
    stop_point();
    sorted.assign(above[0][first].begin(), above[0][first].end());
    std::sort(sorted.begin(), sorted.end());
    std::span<const Infoset> before = sorted;
    std::span<const Infoset> after = below[first];
    while (!before.empty() || !after.empty()) {
      const bool is_before = after.empty() || (!before.empty() && before[0] <= after[0]);
      const bool is_after = before.empty() || (!after.empty() && after[0] <= before[0]);
      links.items.push_back({is_before ? before[0] : after[0]});
      later.push_back((is_before ? 1 : 0) + (is_after ? 2 : 0));
      before = before.subspan(is_before ? 1 : 0);
      after = after.subspan(is_after ? 1 : 0);
    }
    links.close();
  }
  return links;
}

const Link* first_from(std::span<const Link> links, std::uint32_t other) {
  const auto is_before = [&](const Link& link) { return link.other < other; };
  return std::partition_point(links.data(), links.data() + links.size(), is_before);
}

}  // namespace

PairLayout::PairLayout(Trees trees, const DecisionNodes& nodes) {
  Meetings met;
  for (const Player player : {0, 1}) {
    const Player opponent = 1 - player;
    met[player] =
        JaggedArray<Infoset>::collect(trees[player].infosets().size(), [&](const auto& put) {
          for (std::size_t node = 0; node < nodes[player].size(); node += 2) {
            put(trees[player].infoset_of(nodes[player][node + player]),
                trees[opponent].infoset_of(nodes[player][node + opponent]));
          }
        });
  }
  lay_out(trees, met);
}

PairLayout::PairLayout(Trees trees, std::span<const Connection> connections) {
  Meetings met;
  for (const Player player : {0, 1}) {
    met[player] =
        JaggedArray<Infoset>::collect(trees[player].infosets().size(), [&](const auto& put) {
          for (const auto& [one, other] : connections) {
            if (one.player == player) put(one.infoset, other.infoset);
            if (other.player == player) put(other.infoset, one.infoset);
          }
        });
  }
  lay_out(trees, met);
}

ByPlayer<std::vector<double>> PairLayout::marginals(Trees trees,
                                                    std::span<const double> table) const {
  ByPlayer<std::vector<double>> result(2);
  for (const Player player : {0, 1}) {
    for (const Infoset infoset : trees[player].infosets()) {
      const auto entries =
          table.subspan(links(player, infoset).front().start, trees[player][infoset].actions);
      result[player].insert(result[player].end(), entries.begin(), entries.end());
    }
  }
  return result;
}

void PairLayout::lay_out(Trees trees, const Meetings& met) {
  links_[0] = connect(trees, met, later_);
  std::int64_t next = 0;
  for (const bool own : {true, false}) {
    for (const Infoset first : trees[0].infosets()) {
      for (auto i = links_[0].starts[first]; i < links_[0].starts[first + 1]; ++i) {
        Link& link = links_[0].items[i];
        if ((trees[0][first].own || trees[1][link.other].own) != own) continue;
        link.start = Entry(next);
        next += std::int64_t{trees[0][first].actions} * trees[1][link.other].actions;
      }
    }
    limits::check_region(next, limits::kRegionEntries, "entries");
    (own ? own_entries_ : entries_) = next;
  }
  links_[1] = JaggedArray<Link>::collect(trees[1].infosets().size(), [&](const auto& put) {
    for (const Infoset first : trees[0].infosets()) {
      for (const Link& link : links_[0][first]) put(link.other, {first, link.start});
    }
  });
}

std::span<const Link> PairLayout::links(Player player, Infoset infoset,
                                        Range<Infoset> others) const {
  if (others.size() == 0) return {};
  const auto all = links(player, infoset);
  return {first_from(all, others.first), first_from(all, others.last)};
}

const Link* PairLayout::find(Player player, Infoset infoset, Infoset other) const {
  const auto all = links(player, infoset);
  const Link* link = first_from(all, other);
  return link != all.data() + all.size() && link->other == other ? link : nullptr;
}

}  // namespace efce
