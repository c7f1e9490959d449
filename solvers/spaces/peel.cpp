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

}  // namespace

std::optional<Mixture> peel(const Region& subgame, const ScaledExtensions& extensions,
                            std::vector<double> table, std::size_t most_actions) {
  // Peeling ends at the first of these masses, and rounding may end it anywhere below the second.
  constexpr double kNothingLeft = 1e-13;
  constexpr double kMostLeft = kConsistencyTolerance / 10;
  Readers listing;
  extensions.for_each(listing);
  const JaggedArray<ActionEntries> readers = listing.by_place(table.size());
  // Each player's sequence at the places of the entries against the empty sequence.
  PerPlayer<std::vector<Sequence>> sequences;
  for (const Player player : {0, 1}) {
    sequences[player].resize(table.size());
    for (const Sequence sequence : subgame.trees[player].sequences())
      sequences[player][subgame.entry(player, sequence, kEmptySequence)] = sequence;
  }

  const Entry root = subgame.entry({kEmptySequence, kEmptySequence});
  Mixture mixture;
  while (table[root] > kNothingLeft) {
    const std::vector<Entry> path = follow_largest(readers, root, table);
    double weight = kInfinity;
    for (const Entry place : path) weight = std::min(weight, table[place]);
    if (!(weight > 0)) break;
    for (const Entry place : path) table[place] -= weight;
    mixture.weights.push_back(weight);
    for (const Player player : {0, 1}) {
      for (const Entry place : path) {
        if (sequences[player][place] != kEmptySequence)
          mixture.strategies[player].items.emplace_back(sequences[player][place], 1);
      }
      mixture.strategies[player].close();
    }
    if (mixture.strategies[0].items.size() + mixture.strategies[1].items.size() > most_actions)
      return {};
  }
  if (table[root] > kMostLeft) return {};
  mixture.weights.front() += table[root];
  return mixture;
}

}  // namespace efce
