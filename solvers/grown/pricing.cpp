#include "solvers/grown/pricing.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace efce::grown {

std::vector<double> best_values(const TableCircuit& table, const Lagrangian& lagrangian,
                                Player player, const ByPlayer<Continuation>& product) {
  const SequenceTree& tree = table.subgame().trees[player];
  const std::vector<double> weights = table.contexts(player).weights(product);
  std::vector<double> values(tree.sequences().size());
  for (const auto context : indices(weights.size())) {
    if (weights[context] == 0) continue;
    for (const auto gradient : lagrangian.gradients[player][context])
      values[gradient.column] += gradient.coefficient * weights[context];
  }
  for (const Infoset infoset : tree.infosets().reversed()) {
    const InfosetRecord& record = tree[infoset];
    if (!record.own) continue;
    values[tree.owns(record.parent) ? record.parent : kEmptySequence] +=
        std::ranges::max(std::span(values).subspan(record.first, record.actions));
  }
  return values;
}

Climber::Climber(const TableCircuit& table, const Lagrangian& lagrangian,
                 const ByPlayer<Continuation>& start, Key seed)
    : table_(&table), lagrangian_(&lagrangian), actions_(start.size()), product_(start.size()) {
  for (const Player player : players_of(start)) {
    const SequenceTree& tree = tree_of(player);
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
    follow_actions(player);
  }
}

void Climber::alternate(Player first) {
  // The player who gained last has nothing more to gain until another does.
  std::size_t content = 0;
  for (Player player = first; content == 0 || content + 1 < product_.size(); player = after(player))
    content = respond(player) ? 0 : content + 1;
}

void Climber::vary(Player player, Player responder) {
  // A try costs about as much as one column does in an iteration of PDHG.
  constexpr int kMostTries = 2000;
  const SequenceTree& tree = tree_of(player);
  const Continuation& played = product_[player];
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
    follow_actions(player);
    if (respond(responder)) {
      alternate(after(responder));
      since_gain = 0;
    } else {
      actions_[player][infoset] = before;
      follow_actions(player);
    }
  }
}

void Climber::follow_actions(Player player) {
  const SequenceTree& tree = tree_of(player);
  Continuation& result = product_[player] = empty_continuation(tree);
  for (const Infoset infoset : tree.infosets()) {
    if (tree[infoset].own) result[actions_[player][infoset]] = result[tree[infoset].parent];
  }
}

bool Climber::respond(Player player) {
  constexpr double kRounding = 1e-12;
  const SequenceTree& tree = tree_of(player);
  const std::vector<double> values = best_values(*table_, *lagrangian_, player, product_);
  const double value = lagrangian_->constant + values[kEmptySequence];
  if (!(value > value_ + kRounding * std::abs(value))) return false;
  value_ = value;
  for (const Sequence sequence : tree.sequences()) {
    Sequence& taken = actions_[player][tree.infoset_of(sequence)];
    if (values[sequence] > values[taken]) taken = sequence;
  }
  follow_actions(player);
  return true;
}

}  // namespace efce::grown
