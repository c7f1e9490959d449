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
void add_product(const SituationLayout& layout, const Region& /*subgame*/, double weight,
                 const ByPlayer<Continuation>& product, std::span<double> table) {
  for (const Entry entry : indices<Entry>(layout.own_entries()))
    table[entry] += weight * product_at(layout.situation(entry), product);
}

void add_product(const PairLayout& layout, const Region& subgame, double weight,
                 const ByPlayer<Continuation>& product, std::span<double> table) {
  for (const Sequence first : subgame.trees[0].sequences()) {
    if (product[0][first] == 0) continue;
    stop_point();
    const Infoset infoset = subgame.trees[0].infoset_of(first);
    const std::uint32_t action = subgame.trees[0].action_of(first);
    for (const Link& link : layout.links(0, infoset)) {
      if (link.start >= layout.own_entries()) continue;
      const InfosetRecord& other = subgame.trees[1][link.other];
      const Entry row = subgame.block(0, infoset, link).at(action, 0);
      for (const auto column : indices(other.actions))
        table[row + column] += weight * product[0][first] * product[1][other.sequence(column)];
    }
  }
}

}  // namespace

void Mixture::add(const Region& subgame, double weight, const ByPlayer<Continuation>& product) {
  weights.push_back(weight);
  strategies.resize(product.size());
  for (const Player player : subgame.players()) {
    for (const Sequence sequence : subgame.trees[player].sequences()) {
      if (product[player][sequence] > 0 && subgame.trees[player].owns(sequence))
        strategies[player].items.emplace_back(sequence, product[player][sequence]);
    }
    strategies[player].close();
  }
}

ByPlayer<Continuation> Mixture::product(const Region& subgame, std::size_t index) const {
  ByPlayer<Continuation> result(subgame.trees.size());
  for (const Player player : subgame.players()) {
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

ByPlayer<Continuation> marginals_of(const Region& subgame, std::span<const double> table) {
  ByPlayer<Continuation> product = subgame.marginals(table);
  for (const Player player : subgame.players()) {
    product[player] = continuation_from(
        subgame.trees[player], [&](Sequence sequence) { return product[player][sequence]; });
  }
  return product;
}

ByPlayer<std::vector<double>> trunk_odds(const Region& subgame, std::span<const double> blueprint) {
  ByPlayer<std::vector<double>> odds = subgame.marginals(blueprint);
  for (const Player player : subgame.players()) {
    const SequenceTree& tree = subgame.trees[player];
    for (const Sequence sequence : tree.sequences()) {
      if (tree.owns(sequence)) odds[player][sequence] = odds[player][tree.parent_of(sequence)];
    }
  }
  return odds;
}

Table table_of(const Region& subgame, const Mixture& mixture, std::span<const double> blueprint) {
  Table table(blueprint.begin(), blueprint.end());
  for (double& entry : std::span(table).first(subgame.layout.own_entries()))
    entry *= mixture.blueprint_weight;
  const ByPlayer<std::vector<double>> odds = trunk_odds(subgame, blueprint);
  for (const auto index : indices(mixture.weights.size())) {
    ByPlayer<Continuation> product = mixture.product(subgame, index);
    for (const Player player : subgame.players())
      std::ranges::transform(product[player], odds[player], product[player].begin(),
                             std::multiplies{});
    stop_point();
    subgame.layout.visit([&](const auto& layout) {
      add_product(layout, subgame, mixture.weights[index], product, table);
    });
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
  if (mixture.weights.empty()) return {};
  if (mixture.strategies.size() != subgame.trees.size())
    return "the mixture is for another number of players";
  for (const Player player : subgame.players()) {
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
    const ByPlayer<Continuation> product = mixture.product(subgame, index);
    for (const Player player : subgame.players()) {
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
  subgame.for_each_entry([&](Situation situation, Entry entry) {
    if (std::abs(table[entry] - rebuilt[entry]) <= fault.error) return;
    fault.error = std::abs(table[entry] - rebuilt[entry]);
    if (fault.error <= kConsistencyTolerance) return;
    fault.description =
        fmt::format("the entry {} is {:.12g}, but the mixture that was kept with it gives {:.12g}",
                    situation_text(subgame, situation), table[entry], rebuilt[entry]);
  });
  return fault;
}

}  // namespace efce
