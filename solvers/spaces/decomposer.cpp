#include "solvers/spaces/decomposer.hpp"

#include <algorithm>
#include <cassert>
#include <optional>

#include "base/stop_point.hpp"

namespace efce {
namespace {

/// Goes down pairs of sequences. At each, one player has at most one *critical* infoset: a child
/// connected to a child of the opposing sequence. That player's children are split first. The
/// opposing entries are then sums over the critical infoset where they are connected to it, and
/// splits of their own elsewhere.
class Decomposer {
 public:
  Decomposer(const Region& region, ExtensionVisitor& visitor) : region_(region), visitor_(visitor) {
    for (const Player player : {0, 1})
      filled_[player].resize(region.trees[player].infosets().size());
  }

  void run() {
    stack_.push_back({{}, region_.root()});
    while (!stack_.empty()) {
      stop_point();
      const Frame frame = stack_.back();
      stack_.pop_back();
      if (frame.first < 0) {
        visit_pair(frame);
      } else {
        fill_opponent(frame, 1 - frame.first);
      }
    }
  }

 private:
  struct Frame {
    PerPlayer<Sequence> pair;
    Entry entry;
    /// If not -1, this player's children have been split, and the other's entries are to be filled.
    Player first = -1;
    std::optional<Infoset> critical;
  };
  struct CriticalInfosets {
    int count = 0;
    std::optional<Infoset> last;
  };

  /// The player's infosets below their sequence that are relevant to the opposing sequence.
  [[nodiscard]] std::span<const Link> relevant_below(const Frame& frame, Player player) const {
    const Infoset opposing = region_.trees[1 - player].infoset_of(frame.pair[1 - player]);
    return region_.layout.pairs().links(1 - player, opposing,
                                        region_.trees[player].infosets_below(frame.pair[player]));
  }

  /// The opposing infosets below the opposing sequence that are connected to `infoset`.
  [[nodiscard]] std::span<const Link> connected_below(const Frame& frame, Player player,
                                                      Infoset infoset) const {
    return region_.layout.pairs().links(
        player, infoset, region_.trees[1 - player].infosets_below(frame.pair[1 - player]));
  }

  /// The entries of the player's linked infoset against the opposing sequence.
  [[nodiscard]] ActionEntries actions_of(const Frame& frame, Player player,
                                         const Link& link) const {
    const SequenceTree& opposing = region_.trees[1 - player];
    const Sequence theirs = frame.pair[1 - player];
    const Block block = region_.block(1 - player, opposing.infoset_of(theirs), link);
    return {block.at(opposing.action_of(theirs), 0), block.opponent_stride,
            region_.trees[player][link.other].actions};
  }

  template <typename Visit>
  void for_each_child(Player player, std::span<const Link> below, const Visit& visit) const {
    for (auto link = below.begin(); link != below.end();) {
      visit(*link);
      const Infoset end = region_.trees[player][link->other].end;
      link = std::partition_point(link + 1, below.end(),
                                  [&](const Link& next) { return next.other < end; });
    }
  }

  [[nodiscard]] CriticalInfosets find_criticals(const Frame& frame, Player player,
                                                std::span<const Link> below) const {
    CriticalInfosets criticals;
    for_each_child(player, below, [&](const Link& link) {
      if (criticals.count < 2 && !connected_below(frame, player, link.other).empty()) {
        criticals = {criticals.count + 1, link.other};
      }
    });
    return criticals;
  }

  void visit_pair(Frame frame) {
    const PerPlayer<std::span<const Link>> below{relevant_below(frame, 0),
                                                 relevant_below(frame, 1)};
    PerPlayer<CriticalInfosets> criticals;
    if (!below[0].empty() && !below[1].empty()) criticals[0] = find_criticals(frame, 0, below[0]);
    if (criticals[0].count == 0) {
      for (const Player player : {0, 1}) fill(frame, player, below[player], {});
      return;
    }
    criticals[1] = find_criticals(frame, 1, below[1]);
    // Without chance, two critical infosets on each side would contradict perfect recall.
    assert(criticals[0].count == 1 || criticals[1].count == 1);

    // A sum over an infoset of the subgame must not land on an entry of the trunk.
    const auto in_subgame = [&](Player player) {
      return region_.trees[player][*criticals[player].last].own;
    };
    const bool second_goes_first =
        criticals[0].count > 1 || (criticals[1].count == 1 && in_subgame(0) && !in_subgame(1));
    const Player first = second_goes_first ? 1 : 0;
    stack_.push_back({frame.pair, frame.entry, first, criticals[first].last});
    for_each_child(first, below[first], [&](const Link& link) {
      const ActionEntries actions = actions_of(frame, first, link);
      if (is_own(actions.start)) split(frame.entry, actions);
      for (const auto action : indices(actions.count).reversed()) {
        Frame next{frame.pair, actions[action]};
        next.pair[first] = region_.trees[first][link.other].sequence(action);
        stack_.push_back(next);
      }
    });
  }

  void fill_opponent(const Frame& frame, Player player) {
    fill(frame, player, relevant_below(frame, player),
         connected_below(frame, frame.first, *frame.critical));
  }

  /// Writes the entries of the infosets in `below`: as sums for those in `summed`, else as splits.
  void fill(const Frame& frame, Player player, std::span<const Link> below,
            std::span<const Link> summed) {
    const SequenceTree& tree = region_.trees[player];
    for (const Link& link : below) {
      stop_point();
      const ActionEntries actions = actions_of(frame, player, link);
      filled_[player][link.other] = actions;
      if (!summed.empty() && summed.front().other == link.other) {
        const Block block = region_.block(1 - player, *frame.critical, summed.front());
        const std::uint32_t terms = region_.trees[1 - player][*frame.critical].actions;
        summed = summed.subspan(1);
        if (!is_own(actions.start)) continue;
        for (const auto action : indices(actions.count)) {
          sum(actions[action], {block.at(0, action), block.player_stride, terms});
        }
      } else if (is_own(actions.start)) {
        const Sequence parent = tree[link.other].parent;
        split(parent == frame.pair[player]
                  ? frame.entry
                  : filled_[player][tree.infoset_of(parent)][tree.action_of(parent)],
              actions);
      }
    }
  }

  void split(Entry whole, ActionEntries actions) { visitor_.split({&whole, 1}, actions); }

  void sum(Entry whole, ActionEntries actions) {
    summands_.resize(actions.count);
    for (const auto action : indices(actions.count)) summands_[action] = actions[action];
    visitor_.sum(whole, summands_);
  }

  [[nodiscard]] bool is_own(Entry entry) const { return entry < region_.layout.own_entries(); }

  const Region& region_;
  ExtensionVisitor& visitor_;
  std::vector<Frame> stack_;
  std::vector<Entry> summands_;
  /// Each infoset's entries in the `fill` that is under way.
  PerPlayer<std::vector<ActionEntries>> filled_;
};

}  // namespace

void Decomposition::for_each(ExtensionVisitor& visitor) const {
  assert(!subgame_.has_chance);
  Decomposer(subgame_, visitor).run();
}

}  // namespace efce
