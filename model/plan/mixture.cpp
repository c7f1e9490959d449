#include "model/plan/mixture.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace efce {
namespace {

bool is_probability(double number) { return number >= 0 && number <= 1 + kConsistencyTolerance; }

/// Whether the continuation's actions at each of the subgame's infosets add up to their parent.
bool is_strategy(const SequenceTree& tree, const Continuation& continuation) {
  for (const Infoset infoset : tree.infosets()) {
    if (!tree[infoset].own) continue;
    double rest = continuation[tree[infoset].parent];
    for (const Sequence sequence : tree[infoset].sequences()) rest -= continuation[sequence];
    if (std::abs(rest) > kConsistencyTolerance) return false;
  }
  return true;
}

/// Adds to each own entry its sequences' numbers in the product, times the weight.
void add_product(const Region& subgame, double weight, const PerPlayer<Continuation>& product,
                 std::span<double> table) {
  for (const Sequence first : subgame.trees[0].sequences()) {
    if (product[0][first] == 0) continue;
    stop_point();
    const Infoset infoset = subgame.trees[0].infoset_of(first);
    const std::uint32_t action = subgame.trees[0].action_of(first);
    for (const Link& link : subgame.layout.links(0, infoset)) {
      if (link.start >= subgame.layout.own_entries()) continue;
      const InfosetRecord& other = subgame.trees[1][link.other];
      const Entry row = subgame.block(0, infoset, link).at(action, 0);
      for (const auto column : indices(other.actions))
        table[row + column] += weight * product[0][first] * product[1][other.sequence(column)];
    }
  }
}

}  // namespace

void Mixture::add(const Region& subgame, double weight, const PerPlayer<Continuation>& product) {
  weights.push_back(weight);
  for (const Player player : {0, 1}) {
    for (const Sequence sequence : subgame.trees[player].sequences()) {
      if (product[player][sequence] > 0 && subgame.trees[player].owns(sequence))
        strategies[player].items.emplace_back(sequence, product[player][sequence]);
    }
    strategies[player].close();
  }
}

PerPlayer<Continuation> Mixture::product(const Region& subgame, std::size_t index) const {
  PerPlayer<Continuation> result;
  for (const Player player : {0, 1}) {
    result[player] = empty_continuation(subgame.trees[player]);
    for (const auto played : strategies[player][index])
      result[player][played.column] = played.coefficient;
  }
  return result;
}

void Mixture::mix_with_blueprint(double factor) {
  if (empty()) return;
  for (double& weight : weights) weight *= factor;
  blueprint_weight = factor * blueprint_weight + (1 - factor);
}

Continuation empty_continuation(const SequenceTree& tree) {
  Continuation continuation(tree.sequences().size());
  for (const Sequence sequence : tree.sequences())
    continuation[sequence] = tree.owns(sequence) ? 0 : 1;
  return continuation;
}

PerPlayer<Continuation> marginals_of(const Region& subgame, std::span<const double> table) {
  PerPlayer<Continuation> product;
  for (const Player player : {0, 1}) {
    product[player] = continuation_from(subgame.trees[player], [&](Sequence sequence) {
      return table[subgame.entry(player, sequence, kEmptySequence)];
    });
  }
  return product;
}

std::vector<double> trunk_odds(const Region& subgame, Player player,
                               std::span<const double> blueprint) {
  const SequenceTree& tree = subgame.trees[player];
  std::vector<double> odds(tree.sequences().size());
  for (const Sequence sequence : tree.sequences()) {
    odds[sequence] = tree.owns(sequence)
                         ? odds[tree[tree.infoset_of(sequence)].parent]
                         : blueprint[subgame.entry(player, sequence, kEmptySequence)];
  }
  return odds;
}

Table table_of(const Region& subgame, const Mixture& mixture, std::span<const double> blueprint) {
  Table table(blueprint.begin(), blueprint.end());
  for (double& entry : std::span(table).first(subgame.layout.own_entries()))
    entry *= mixture.blueprint_weight;
  const PerPlayer<std::vector<double>> odds{trunk_odds(subgame, 0, blueprint),
                                            trunk_odds(subgame, 1, blueprint)};
  for (const auto index : indices(mixture.weights.size())) {
    PerPlayer<Continuation> product = mixture.product(subgame, index);
    for (const Player player : {0, 1})
      std::ranges::transform(product[player], odds[player], product[player].begin(),
                             std::multiplies{});
    add_product(subgame, mixture.weights[index], product, table);
  }
  return table;
}

std::string find_flaw(const Region& subgame, const Mixture& mixture) {
  if (mixture.empty()) return "the mixture that should have been kept with the table is missing";
  const double total =
      std::accumulate(mixture.weights.begin(), mixture.weights.end(), mixture.blueprint_weight);
  if (!is_probability(mixture.blueprint_weight) ||
      !std::ranges::all_of(mixture.weights, is_probability) ||
      std::abs(total - 1) > kConsistencyTolerance)
    return "the mixture's weights are not probabilities that sum to 1";
  for (const Player player : {0, 1}) {
    const SequenceTree& tree = subgame.trees[player];
    const auto is_played = [&](Nonzero<Sequence> played) {
      return tree.sequences().contains(played.column) && tree.owns(played.column) &&
             is_probability(played.coefficient);
    };
    if (!std::ranges::all_of(mixture.strategies[player].items, is_played))
      return fmt::format("the mixture gives player {} a sequence or a probability that cannot be",
                         player + 1);
  }
  for (const auto index : indices(mixture.weights.size())) {
    stop_point();
    const PerPlayer<Continuation> product = mixture.product(subgame, index);
    for (const Player player : {0, 1}) {
      if (!is_strategy(subgame.trees[player], product[player]))
        return fmt::format("the mixture's product {} gives player {} no strategy", index,
                           player + 1);
    }
  }
  return {};
}

Inconsistency worst_mismatch(const Region& subgame, const Mixture& mixture,
                             std::span<const double> blueprint, std::span<const double> table) {
  if (std::string flaw = find_flaw(subgame, mixture); !flaw.empty())
    return {kInfinity, std::move(flaw)};
  const Table rebuilt = table_of(subgame, mixture, blueprint);
  Inconsistency fault;
  subgame.for_each_entry([&](const PerPlayer<Sequence>& pair, Entry entry) {
    if (std::abs(table[entry] - rebuilt[entry]) <= fault.error) return;
    fault.error = std::abs(table[entry] - rebuilt[entry]);
    if (fault.error <= kConsistencyTolerance) return;
    fault.description =
        fmt::format("the entry {} is {:.12g}, but the mixture that was kept with it gives {:.12g}",
                    pair_text({subgame.trees[0].name(pair[0]), subgame.trees[1].name(pair[1])}),
                    table[entry], rebuilt[entry]);
  });
  return fault;
}

}  // namespace efce
