#include "solvers/steps.hpp"

#include <algorithm>
#include <optional>

namespace efce {
namespace {

/// Goes down pairs of sequences. At each, one player has at most one *critical* infoset: a child
/// connected to a child of the opposing sequence. That player's children are split first. The
/// opposing entries are then sums over the critical infoset where they are connected to it, and
/// splits of their own elsewhere.
class Filler {
 public:
  Filler(const Region& region, StepVisitor& visitor) : region_(region), visitor_(visitor) {
    for (const Player player : {0, 1})
      filled_[player].resize(region.trees[player].infosets().size());
  }

  void run() {
    tasks_.push_back({{}, region_.entry({kEmptySequence, kEmptySequence})});
    while (!tasks_.empty()) {
      const Task task = tasks_.back();
      tasks_.pop_back();
      if (task.leader < 0) {
        enter(task);
      } else {
        follow(task, 1 - task.leader);
      }
    }
  }

 private:
  struct Task {
    PerPlayer<Sequence> pair;
    Entry entry = 0;
    /// Once this player's children are done, the task is to fill in the other's entries.
    Player leader = -1;
    std::optional<Infoset> critical;
  };
  struct Criticals {
    int count = 0;
    std::optional<Infoset> last;
  };

  /// The player's infosets below their sequence that are relevant to the opposing sequence.
  [[nodiscard]] std::span<const Link> relevant_below(const Task& task, Player player) const {
    const Infoset opposing = region_.trees[1 - player].infoset_of(task.pair[1 - player]);
    return region_.layout.links(1 - player, opposing,
                                region_.trees[player].infosets_below(task.pair[player]));
  }

  /// The opposing infosets below the opposing sequence that are connected to `infoset`.
  [[nodiscard]] std::span<const Link> connected_below(const Task& task, Player player,
                                                      Infoset infoset) const {
    return region_.layout.links(player, infoset,
                                region_.trees[1 - player].infosets_below(task.pair[1 - player]));
  }

  /// The entries of the player's linked infoset against the opposing sequence.
  [[nodiscard]] Actions actions_of(const Task& task, Player player, const Link& link) const {
    const SequenceTree& opposing = region_.trees[1 - player];
    const Sequence theirs = task.pair[1 - player];
    const Block block = region_.block(1 - player, opposing.infoset_of(theirs), link);
    return {block.at(opposing.action_of(theirs), 0), block.other_stride,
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

  [[nodiscard]] Criticals find_criticals(const Task& task, Player player,
                                         std::span<const Link> below) const {
    Criticals criticals;
    for_each_child(player, below, [&](const Link& link) {
      if (criticals.count < 2 && !connected_below(task, player, link.other).empty()) {
        criticals = {criticals.count + 1, link.other};
      }
    });
    return criticals;
  }

  void enter(Task task) {
    const PerPlayer<std::span<const Link>> below{relevant_below(task, 0), relevant_below(task, 1)};
    PerPlayer<Criticals> criticals;
    if (!below[0].empty() && !below[1].empty()) criticals[0] = find_criticals(task, 0, below[0]);
    if (criticals[0].count == 0) {
      for (const Player player : {0, 1}) fill(task, player, below[player], {});
      return;
    }
    criticals[1] = find_criticals(task, 1, below[1]);

    // A sum over an infoset of the subgame must not land on an entry of the trunk.
    const auto in_subgame = [&](Player player) {
      return region_.trees[player][*criticals[player].last].own;
    };
    const bool second_leads =
        criticals[0].count > 1 || (criticals[1].count == 1 && in_subgame(0) && !in_subgame(1));
    const Player leader = second_leads ? 1 : 0;
    tasks_.push_back({task.pair, task.entry, leader, criticals[leader].last});
    for_each_child(leader, below[leader], [&](const Link& link) {
      const Actions parts = actions_of(task, leader, link);
      if (is_own(parts.start)) visitor_.split(task.entry, parts);
      for (const auto action : indices(parts.count).reversed()) {
        Task next{task.pair, parts[action]};
        next.pair[leader] = region_.trees[leader][link.other].sequence(action);
        tasks_.push_back(next);
      }
    });
  }

  void follow(const Task& task, Player player) {
    fill(task, player, relevant_below(task, player),
         connected_below(task, task.leader, *task.critical));
  }

  /// Writes the entries of the infosets in `below`: as sums for those in `summed`, else as splits.
  void fill(const Task& task, Player player, std::span<const Link> below,
            std::span<const Link> summed) {
    const SequenceTree& tree = region_.trees[player];
    for (const Link& link : below) {
      const Actions parts = filled_[player][link.other] = actions_of(task, player, link);
      if (!summed.empty() && summed.front().other == link.other) {
        const Block block = region_.block(1 - player, *task.critical, summed.front());
        const std::uint32_t terms = region_.trees[1 - player][*task.critical].actions;
        summed = summed.subspan(1);
        if (!is_own(parts.start)) continue;
        for (const auto action : indices(parts.count)) {
          visitor_.sum(parts[action], {block.at(0, action), block.own_stride, terms});
        }
      } else if (is_own(parts.start)) {
        const Sequence parent = tree[link.other].parent;
        visitor_.split(parent == task.pair[player]
                           ? task.entry
                           : filled_[player][tree.infoset_of(parent)][tree.action_of(parent)],
                       parts);
      }
    }
  }

  [[nodiscard]] bool is_own(Entry entry) const { return entry < region_.layout.own_entries(); }

  const Region& region_;
  StepVisitor& visitor_;
  std::vector<Task> tasks_;
  /// By infoset: its entries in the `fill` that is under way.
  PerPlayer<std::vector<Actions>> filled_;
};

class Expander final : public StepVisitor {
 public:
  explicit Expander(std::span<double> table) : table_(table) {}

  void split(Entry whole, Actions parts) override {
    const double total = total_of(parts);
    for (const auto action : indices(parts.count)) {
      double& part = table_[parts[action]];
      part = table_[whole] * (total > 0 ? part / total : 1.0 / parts.count);
    }
  }
  void sum(Entry whole, Actions parts) override { table_[whole] = total_of(parts); }

 private:
  [[nodiscard]] double total_of(Actions parts) const {
    double total = 0;
    for (const auto action : indices(parts.count)) total += table_[parts[action]];
    return total;
  }

  std::span<double> table_;
};

}  // namespace

void for_each_step(const Region& subgame, StepVisitor& visitor) { Filler(subgame, visitor).run(); }

void expand_weights(const Region& subgame, std::span<double> table) {
  Expander expander(table);
  for_each_step(subgame, expander);
}

}  // namespace efce
