#include "solvers/grown/contexts.hpp"

#include <algorithm>
#include <numeric>

namespace efce::grown {

Contexts::Contexts(const Region& subgame, Player player, std::span<const Sequence> situations)
    : of_entries_(subgame.layout.own_entries()), sequences_(subgame.trees.size()) {
  std::vector<Player> others;
  for (const Player other : subgame.players()) {
    if (other != player) others.push_back(other);
  }
  const auto sequence_of = [&](Entry entry, Player other) {
    return situations[entry * subgame.trees.size() + other];
  };

  JaggedArray<Entry> order{.items = std::vector<Entry>(of_entries_.size())};
  std::iota(order.items.begin(), order.items.end(), Entry());
  for (const auto place : indices(others.size()).reversed()) {
    const Player other = others[place];
    order =
        JaggedArray<Entry>::collect(subgame.trees[other].sequences().size(), [&](const auto& put) {
          for (const Entry entry : order.items) put(sequence_of(entry, other), entry);
        });
  }
  for (const Entry entry : order.items) {
    const auto differs = [&](Player other) {
      return sequences_[other].back() != sequence_of(entry, other);
    };
    if (size_ == 0 || std::ranges::any_of(others, differs)) {
      ++size_;
      for (const Player other : others) sequences_[other].push_back(sequence_of(entry, other));
    }
    of_entries_[entry] = size_ - 1;
  }
}

std::vector<double> Contexts::weights(const ByPlayer<Continuation>& product) const {
  std::vector<double> result(size_, 1);
  for (const Player other : players_of(sequences_)) {
    const std::vector<Sequence>& sequences = sequences_[other];
    for (std::size_t context = 0; context < sequences.size(); ++context)
      result[context] *= product[other][sequences[context]];
  }
  return result;
}

}  // namespace efce::grown
