#include "solvers/grown/pricing.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace efce::grown {

std::vector<double> best_values(const SequenceTree& tree, const SparseMatrix<Sequence>& gradients,
                                const Continuation& opponent) {
  std::vector<double> values(tree.sequences().size());
  for (const auto other : indices(opponent.size())) {
    if (opponent[other] == 0) continue;
    for (const auto gradient : gradients[other])
      values[gradient.column] += gradient.coefficient * opponent[other];
  }
  for (const Infoset infoset : tree.infosets().reversed()) {
    const InfosetRecord& record = tree[infoset];
    if (!record.own) continue;
    values[tree.owns(record.parent) ? record.parent : kEmptySequence] +=
        std::ranges::max(std::span(values).subspan(record.first, record.actions));
  }
  return values;
}

Climber::Climber(const Region& subgame, const Lagrangian& lagrangian,
                 const PerPlayer<Continuation>& start, Key seed)
    : subgame_(&subgame), lagrangian_(&lagrangian) {
  for (const Player player : {0, 1}) {
    const SequenceTree& tree = subgame.trees[player];
    actions_[player].resize(tree.infosets().size());
    for (const Infoset infoset : tree.infosets()) {
      const double drawn = unit_interval(extend_key(extend_key(seed, player), infoset));
      double below = 0;
      normalise_or_even(
          tree[infoset].sequences(), [&](Sequence sequence) { return start[player][sequence]; },
          [&](Sequence sequence, double share) {
            if (below <= drawn && share > 0) actions_[player][infoset] = sequence;
            below += share;
          });
    }
  }
}

void Climber::alternate(Player first) {
  for (Player player = first; respond(player);) player = 1 - player;
}

void Climber::vary(Player player) {
  // A try costs about as much as one column does in an iteration of PDHG.
  constexpr int kMostTries = 2000;
  const SequenceTree& tree = subgame_->trees[player];
  Continuation played = continuation(player);
  // The sequences are tried in a circle, until a whole turn of it has gained nothing.
  std::uint32_t since_gain = 0;
  for (std::uint32_t next = 0, tries = 0; since_gain < played.size() && tries < kMostTries;
       ++next) {
    ++since_gain;
    const Sequence sequence(next % played.size());
    const Infoset infoset = tree.infoset_of(sequence);
    if (played[sequence] > 0 || played[tree[infoset].parent] == 0) continue;
    ++tries;
    const Sequence before = std::exchange(actions_[player][infoset], sequence);
    if (respond(1 - player)) {
      alternate(player);
      played = continuation(player);
      since_gain = 0;
    } else {
      actions_[player][infoset] = before;
    }
  }
}

Continuation Climber::continuation(Player player) const {
  const SequenceTree& tree = subgame_->trees[player];
  Continuation result = empty_continuation(tree);
  for (const Infoset infoset : tree.infosets()) {
    if (tree[infoset].own) result[actions_[player][infoset]] = result[tree[infoset].parent];
  }
  return result;
}

bool Climber::respond(Player player) {
  constexpr double kRounding = 1e-12;
  const SequenceTree& tree = subgame_->trees[player];
  const std::vector<double> values =
      best_values(tree, lagrangian_->gradients[player], continuation(1 - player));
  const double value = lagrangian_->constant + values[kEmptySequence];
  if (!(value > value_ + kRounding * std::abs(value))) return false;
  value_ = value;
  for (const Sequence sequence : tree.sequences()) {
    Sequence& taken = actions_[player][tree.infoset_of(sequence)];
    if (values[sequence] > values[taken]) taken = sequence;
  }
  return true;
}

}  // namespace efce::grown
