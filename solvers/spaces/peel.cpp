#include "solvers/spaces/peel.hpp"

#include <algorithm>

namespace efce {
namespace {

/// The splits and sums that read each place of an extended table. A sum is a split with one action.
class Readers final : public ExtensionVisitor {
 public:
  void split(std::span<const Entry> whole, ActionEntries actions) override {
    for (const Entry entry : whole) readings_.emplace_back(entry, actions);
  }

  void sum(Entry whole, std::span<const Entry> summands) override {
    split(summands, {whole, 1, 1});
  }

  [[nodiscard]] JaggedArray<ActionEntries> by_place(std::size_t places) const {
    return JaggedArray<ActionEntries>::collect(places, [&](const auto& put) {
      for (const auto& [entry, actions] : readings_) put(entry, actions);
    });
  }

 private:
  std::vector<std::pair<Entry, ActionEntries>> readings_;
};

/// The places that are 1 in the pure profile that takes the largest action of each split.
std::vector<Entry> follow_largest(const JaggedArray<ActionEntries>& readers, Entry root,
                                  std::span<const double> table) {
  std::vector<Entry> path{root};
  for (std::size_t next = 0; next < path.size(); ++next) {
    stop_point();
    for (const ActionEntries actions : readers[path[next]]) {
      Entry largest = actions[0];
      for (const auto action : indices(actions.count)) {
        if (table[actions[action]] > table[largest]) largest = actions[action];
      }
      path.push_back(largest);
    }
  }
  return path;
}

/// The pure profile in which these places are 1. An infoset that none of their entries names takes
/// its first action, as it takes two players who disobey to come there.
ByPlayer<Continuation> profile_on(std::span<const Entry> path, const Region& subgame,
                                  std::span<const Sequence> situations) {
  ByPlayer<Continuation> profile;
  for (const Player player : subgame.players()) {
    const SequenceTree& tree = subgame.trees[player];
    std::vector<std::uint32_t> actions(tree.infosets().size());
    for (const Entry place : path) {
      if (place >= subgame.layout.entries()) continue;
      const Sequence sequence = situations[std::size_t{place} * subgame.trees.size() + player];
      actions[tree.infoset_of(sequence)] = tree.action_of(sequence);
    }
    profile.push_back(continuation_from(tree, [&](Sequence sequence) {
      return actions[tree.infoset_of(sequence)] == tree.action_of(sequence) ? 1.0 : 0.0;
    }));
  }
  return profile;
}

}  // namespace

std::optional<Mixture> peel(const Region& subgame, const ScaledExtensions& extensions,
                            std::vector<double> table, std::size_t most_actions) {
  // Peeling ends at the first of these masses, and rounding may end it anywhere below the second.
  constexpr double kNothingLeft = 1e-13;
  constexpr double kMostLeft = kConsistencyTolerance / 10;
  Readers listing;
  extensions.for_each(listing);
  const JaggedArray<ActionEntries> readers = listing.by_place(table.size());
  std::vector<Sequence> situations(subgame.layout.entries() * subgame.trees.size());
  subgame.for_each_entry([&](Situation situation, Entry entry) {
    std::ranges::copy(situation, &situations[entry * situation.size()]);
  });

  const Entry root = subgame.root();
  Mixture mixture;
  while (table[root] > kNothingLeft) {
    const std::vector<Entry> path = follow_largest(readers, root, table);
    double weight = kInfinity;
    for (const Entry place : path) weight = std::min(weight, table[place]);
    if (!(weight > 0)) break;
    for (const Entry place : path) table[place] -= weight;
    mixture.add(subgame, weight, profile_on(path, subgame, situations));
    std::size_t actions = 0;
    for (const auto& strategies : mixture.strategies) actions += strategies.items.size();
    if (actions > most_actions) return {};
  }
  if (table[root] > kMostLeft) return {};
  mixture.weights.front() += table[root];
  return mixture;
}

}  // namespace efce
