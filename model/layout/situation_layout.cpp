#include "model/layout/situation_layout.hpp"

#include <numeric>
#include <unordered_set>
#include <utility>

#include "model/size/limits.hpp"

namespace efce {
namespace {

/// Each infoset with those of the other players that lie above one of its nodes.
std::vector<Connection> list_connections(Trees trees, const DecisionNodes& nodes) {
  const std::size_t players = trees.size();
  std::vector<Connection> connections;
  for (const Player mover : indices<Player>(players)) {
    const std::span<const Sequence> own = nodes[mover];
    const auto by_infoset =
        JaggedArray<std::uint32_t>::collect(trees[mover].infosets().size(), [&](const auto& put) {
          for (const auto node : indices(own.size() / players))
            put(trees[mover].infoset_of(own[node * players + mover]), node);
        });
    for (const Player other : indices<Player>(players)) {
      if (other == mover) continue;
      const SequenceTree& tree = trees[other];
      std::vector<Infoset> listed_for(tree.infosets().size());
      for (const Infoset infoset : trees[mover].infosets_below(kEmptySequence)) {
        stop_point();
        for (const auto node : by_infoset[infoset]) {
          for (Infoset above = tree.infoset_of(own[node * players + other]);
               above != kDummyInfoset && listed_for[above] != infoset;
               above = tree.infoset_of(tree[above].parent)) {
            listed_for[above] = infoset;
            connections.push_back({{{mover, infoset}, {other, above}}});
          }
        }
      }
    }
  }
  return connections;
}

/// Calls `visit(situation, mover)` for each forward equation, once for each node that it belongs
/// to. The mover's sequence is the first action of the node's infoset, and must be left so.
template <typename Visit>
void for_each_forward_equation(Trees trees, const DecisionNodes& nodes, const Visit& visit) {
  std::vector<Sequence> situation(trees.size());
  for (const Player mover : players_of(nodes)) {
    for (auto node = nodes[mover].begin(); node != nodes[mover].end(); node += std::ssize(trees)) {
      stop_point();
      std::copy_n(node, trees.size(), situation.begin());
      visit(situation, mover);
      for (const Player other : players_of(nodes)) {
        if (other == mover) continue;
        const SequenceTree& tree = trees[other];
        for (Sequence above = node[other];; above = tree.parent_of(above)) {
          for (const Sequence row : tree[tree.infoset_of(above)].sequences()) {
            situation[other] = row;
            if (row != node[other]) visit(situation, mover);
          }
          if (above == kEmptySequence) break;
        }
        situation[other] = node[other];
      }
    }
  }
}

/// Counts one situation in 1,024, chosen by its hash, which takes little time and no memory to
/// speak of. The margin is over ten times the error of that count.
void refuse_far_too_many(Trees trees, const DecisionNodes& nodes) {
  constexpr std::int64_t kThinning = 1024;
  constexpr double kMargin = 1.05;
  std::unordered_set<Key> sample;
  for_each_forward_equation(trees, nodes, [&](std::span<Sequence> situation, Player mover) {
    const InfosetRecord& infoset = trees[mover][trees[mover].infoset_of(situation[mover])];
    for (const Sequence action : infoset.sequences()) {
      situation[mover] = action;
      const Key hash = extend_key(SituationSet::hash_of(situation), 0);
      if (hash % kThinning != 0 || !sample.insert(hash).second) continue;
      limits::check_region(std::llround(static_cast<double>(kThinning * sample.size()) / kMargin),
                           limits::kRegionSituations, "entries");
    }
    situation[mover] = infoset.first;
  });
}

}  // namespace

/// Each situation is first met as an action of a forward equation.
SituationLayout::SituationLayout(Trees trees, const DecisionNodes& nodes)
    : situations_(trees.size()), movers_(1) {
  situations_.insert(std::vector<Sequence>(trees.size(), kEmptySequence));
  bool is_large = false;
  for_each_forward_equation(trees, nodes, [&](std::span<Sequence> situation, Player mover) {
    add_actions(trees, situation, mover);
    if (entries() > limits::kRegionSituations / 16 && !std::exchange(is_large, true))
      refuse_far_too_many(trees, nodes);
  });
  put_in_order(trees);
  connect(trees, list_connections(trees, nodes));
}

SituationLayout::SituationLayout(Trees trees, std::span<const Sequence> situations,
                                 std::span<const Connection> connections)
    : situations_(trees.size(), situations.size() / trees.size()) {
  for (std::size_t first = 0; first < situations.size(); first += trees.size())
    situations_.insert(situations.subspan(first, trees.size()));
  movers_.resize(situations_.size());
  put_in_order(trees);
  connect(trees, connections);
}

void SituationLayout::add_actions(Trees trees, std::span<Sequence> situation, Player mover) {
  const InfosetRecord& infoset = trees[mover][trees[mover].infoset_of(situation[mover])];
  for (const Sequence action : infoset.sequences()) {
    situation[mover] = action;
    const Entry entry(situations_.insert(situation));
    if (entry == movers_.size()) movers_.push_back(0);
    // An equation's actions are added together.
    if (is_drawn_by(entry, mover)) break;
    movers_[entry] |= 1U << static_cast<unsigned>(mover);
  }
  situation[mover] = infoset.first;
  limits::check_region(entries(), limits::kRegionSituations, "entries");
}

/// A radix sort, from the last player's sequence to the first's, and then by owner.
void SituationLayout::put_in_order(Trees trees) {
  JaggedArray<Entry> order{.items = std::vector<Entry>(entries())};
  std::iota(order.items.begin(), order.items.end(), Entry());
  const auto sort_by = [&](std::size_t keys, const auto& key_of) {
    order = JaggedArray<Entry>::collect(keys, [&](const auto& put) {
      stop_point();
      for (const Entry entry : order.items) put(key_of(situation(entry)), entry);
    });
  };
  for (const Player player : indices<Player>(trees.size()).reversed())
    sort_by(trees[player].sequences().size(), [&](Situation at) { return at[player]; });
  sort_by(2, [&](Situation at) {
    for (const Player player : indices<Player>(at.size())) {
      if (trees[player].owns(at[player])) return 0;
    }
    return 1;
  });
  own_entries_ = order[0].size();

  SituationSet sorted(trees.size(), entries());
  std::vector<Movers> movers;
  movers.reserve(entries());
  for (const Entry entry : order.items) {
    stop_point();
    sorted.insert(situation(entry));
    movers.push_back(movers_[entry]);
  }
  situations_ = std::move(sorted);
  movers_ = std::move(movers);
}

void SituationLayout::connect(Trees trees, std::span<const Connection> connections) {
  const auto key_of = [](PlayersInfoset one) { return std::pair(one.player, +one.infoset); };
  for (const Player player : indices<Player>(trees.size())) {
    const auto found =
        JaggedArray<PlayersInfoset>::collect(trees[player].infosets().size(), [&](const auto& put) {
          for (const auto& [one, other] : connections) {
            if (one.player == player) put(one.infoset, other);
            if (other.player == player) put(other.infoset, one);
          }
        });
    JaggedArray<PlayersInfoset>& lists = connected_.emplace_back();
    lists.close();
    std::vector<PlayersInfoset> list;
    for (const Infoset infoset : trees[player].infosets_below(kEmptySequence)) {
      stop_point();
      list.assign(found[infoset].begin(), found[infoset].end());
      for (const Player other : indices<Player>(trees.size()))
        list.push_back({other, kDummyInfoset});
      std::ranges::sort(list, {}, key_of);
      std::ranges::unique_copy(list, std::back_inserter(lists.items), {}, key_of);
      lists.close();
    }
  }
}

bool SituationLayout::find_actions(Situation situation, Player player, const InfosetRecord& infoset,
                                   std::vector<Entry>& actions) const {
  actions.clear();
  for (const Sequence action : infoset.sequences()) {
    if (actions.emplace_back(find_with(situation, player, action)) == kNoIndex) return false;
  }
  return true;
}

ByPlayer<std::vector<double>> SituationLayout::marginals(Trees trees,
                                                         std::span<const double> table) const {
  ByPlayer<std::vector<double>> result;
  for (const SequenceTree& tree : trees) result.emplace_back(tree.sequences().size());
  for_each_entry(trees, [&](Situation at, Entry entry) {
    for (const Player player : players_of(result)) {
      if (is_drawn_by(entry, player)) result[player][at[player]] += std::max(0.0, table[entry]);
    }
  });
  for (const Player player : players_of(result)) {
    std::vector<double>& odds = result[player];
    odds[kEmptySequence] = 1;
    for (const Infoset infoset : trees[player].infosets_below(kEmptySequence)) {
      const InfosetRecord& record = trees[player][infoset];
      double total = 0;
      for (const Sequence action : record.sequences()) total += odds[action];
      for (const Sequence action : record.sequences())
        odds[action] = total > 0 ? odds[action] / total * odds[record.parent] : 0;
    }
  }
  return result;
}

}  // namespace efce
