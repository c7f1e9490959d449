#include "solvers/alike/canonical_form.hpp"

#include <algorithm>
#include <bit>
#include <tuple>

#include "efce/error.hpp"
#include "solvers/alike/canonical_order.hpp"

namespace efce {
namespace {

/// The bits of a probability, rounded so that the order of a product's factors seldom shows.
Key rounded(double probability) {
  constexpr unsigned kDroppedBits = 8;
  return (std::bit_cast<Key>(probability) + (1U << (kDroppedBits - 1))) >> kDroppedBits;
}

Key key_of(const Leaf& leaf) {
  return extend_key(
      extend_key(std::bit_cast<Key>(leaf.payoffs[0]), std::bit_cast<Key>(leaf.payoffs[1])),
      rounded(leaf.chance));
}

/// Calls `visit(player, sequence, trigger, slot)` for each slot that the subgame adds to. The
/// trigger is null in a sequence's own slot.
template <typename Visit>
void for_each_slot(const Region& subgame, const TrunkSlots& slots, const Visit& visit) {
  for (const Player player : {0, 1}) {
    const SequenceTree& tree = subgame.trees[player];
    for (const Infoset top : tree.infosets()) {
      if (tree[top].own) continue;
      for (const Sequence sequence : tree[top].sequences())
        visit(player, sequence, nullptr, slots.of(subgame, player, sequence));
      const std::vector<Trigger> triggers = triggers_at(slots.triggers(player), tree, top);
      for (const Sequence sequence : tree.sequences_from(top)) {
        if (tree.owns(sequence)) continue;
        for (const Trigger& trigger : triggers)
          visit(player, sequence, &trigger, slots.of(subgame, player, sequence, trigger));
      }
    }
  }
}

/// A graph with a vertex for each infoset and each sequence. Its edges are those of the two trees,
/// and one for each leaf, slot and borrowed entry.
class SubgameGraph {
 public:
  SubgameGraph(const Region& subgame, const CanonicalForm::Setting& setting) : subgame_(subgame) {
    const auto marginals = setting.blueprint.empty() ? ByPlayer<std::vector<double>>(2)
                                                     : subgame.marginals(setting.blueprint);
    for (const Player player : {0, 1}) add_colours(player, marginals[player]);
    add_ends(setting);
    const auto edges = JaggedArray<Edge>::collect(colours_.size(), [&](const auto& put) {
      // An edge's two ends get different halves of its label, which tells them apart.
      for_each_edge([&](std::uint32_t one, std::uint32_t other, Key label) {
        put(one, {other, static_cast<std::uint32_t>(label >> 32U) | 1U});
        put(other, {one, static_cast<std::uint32_t>(label) | 1U});
      });
    });
    places_.resize(colours_.size());
    std::uint32_t place = 0;
    for (const auto vertex : canonical_order(colours_, edges)) places_[vertex] = place++;
  }

  /// The place in the canonical order of an infoset, a sequence or a trigger.
  template <typename Item>
  [[nodiscard]] std::uint32_t place(Player player, const Item& item) const {
    return places_[vertex(player, item)];
  }

  /// A hash of the graph with its vertices in that order.
  [[nodiscard]] Key hash() const {
    Key sum = 0;
    for (const auto vertex : indices(colours_.size()))
      sum += extend_key(colours_[vertex], places_[vertex]);
    for_each_edge([&](std::uint32_t one, std::uint32_t other, Key label) {
      sum += extend_key(label, Key{places_[one]} << 32U | places_[other]);
    });
    return sum;
  }

 private:
  [[nodiscard]] std::uint32_t vertex(Player player, Infoset infoset) const {
    return first_infosets_[player] + infoset;
  }
  [[nodiscard]] std::uint32_t vertex(Player player, Sequence sequence) const {
    return first_sequences_[player] + sequence;
  }
  /// A trigger goes by its advice, or by its infoset if it comes before any.
  [[nodiscard]] std::uint32_t vertex(Player player, const Trigger& trigger) const {
    return trigger.excluded ? vertex(player, *trigger.excluded) : vertex(player, trigger.infoset);
  }

  void add_colours(Player player, std::span<const double> marginals) {
    const SequenceTree& tree = subgame_.trees[player];
    first_infosets_[player] = colours_.size();
    for (const Infoset infoset : tree.infosets())
      colours_.push_back(extend_key(player, tree[infoset].own ? 0 : 1));
    first_sequences_[player] = colours_.size();
    for (const Sequence sequence : tree.sequences()) {
      const double odds = marginals.empty() ? 0 : marginals[sequence];
      colours_.push_back(extend_key(2 + player, rounded(odds)));
    }
  }

  void add_ends(const CanonicalForm::Setting& setting) {
    for_each_slot(subgame_, setting.slots,
                  [&](Player player, Sequence sequence, const Trigger* trigger, std::size_t slot) {
                    const std::uint32_t own = vertex(player, sequence);
                    ends_.emplace_back(
                        trigger == nullptr ? own : vertex(player, *trigger), own,
                        extend_key(setting.slot_colour(slot), trigger == nullptr ? 0 : 1));
                  });
    if (setting.borrowed_colours.empty()) return;
    const SequenceTree& first_tree = subgame_.trees[0];
    const SequenceTree& second_tree = subgame_.trees[1];
    for (const Infoset infoset : first_tree.infosets()) {
      if (first_tree[infoset].own) continue;
      for (const Link& link : subgame_.layout.pairs().links(0, infoset)) {
        if (second_tree[link.other].own) continue;
        auto colour =
            setting.borrowed_colours.begin() + (link.start - subgame_.layout.own_entries());
        for (const Sequence first : first_tree[infoset].sequences()) {
          for (const Sequence second : second_tree[link.other].sequences())
            ends_.emplace_back(vertex(0, first), vertex(1, second), extend_key(*colour++, 2));
        }
      }
    }
  }

  template <typename Visit>
  void for_each_edge(const Visit& visit) const {
    constexpr Key kToAction = extend_key(0, 0);
    constexpr Key kToChild = extend_key(0, 1);
    for (const Player player : {0, 1}) {
      const SequenceTree& tree = subgame_.trees[player];
      for (const Infoset infoset : tree.infosets()) {
        stop_point();
        for (const Sequence sequence : tree[infoset].sequences())
          visit(vertex(player, infoset), vertex(player, sequence), kToAction);
        if (infoset != kDummyInfoset)
          visit(vertex(player, tree[infoset].parent), vertex(player, infoset), kToChild);
      }
    }
    for (const Leaf leaf : subgame_.leaves)
      visit(vertex(0, leaf.sequences[0]), vertex(1, leaf.sequences[1]), key_of(leaf));
    for (const auto& [one, other, label] : ends_) visit(one, other, label);
  }

  const Region& subgame_;
  PerPlayer<std::uint32_t> first_infosets_{};
  PerPlayer<std::uint32_t> first_sequences_{};
  std::vector<Key> colours_;
  /// The edges for the slots and the borrowed entries, each as two vertices and a label.
  std::vector<std::tuple<std::uint32_t, std::uint32_t, Key>> ends_;
  std::vector<std::uint32_t> places_;
};

/// For each of a player's infosets, its actions by their places.
JaggedArray<std::uint32_t> actions_in_order(const SequenceTree& tree, Player player,
                                            const SubgameGraph& graph) {
  JaggedArray<std::uint32_t> actions;
  for (const Infoset infoset : tree.infosets()) {
    for (const auto action : indices(tree[infoset].actions)) actions.items.push_back(action);
    std::ranges::sort(std::span(actions.items).last(tree[infoset].actions), {}, [&](auto action) {
      return graph.place(player, tree[infoset].sequence(action));
    });
    actions.close();
  }
  return actions;
}

/// A hash of which infoset of each connected pair comes later, which the graph does not tell.
Key hash_order_of_play(const Region& subgame, const SubgameGraph& graph) {
  const PairLayout& layout = subgame.layout.pairs();
  Key sum = 0;
  for (const Infoset first : subgame.trees[0].infosets()) {
    for (const Link& link : layout.links(0, first)) {
      if (layout.comes_later(0, first, link))
        sum += extend_key(graph.place(0, first), graph.place(1, link.other));
    }
  }
  return sum;
}

std::vector<Entry> entries_in_order(const Region& subgame, const SubgameGraph& graph) {
  const PerPlayer<JaggedArray<std::uint32_t>> actions{actions_in_order(subgame.trees[0], 0, graph),
                                                      actions_in_order(subgame.trees[1], 1, graph)};
  std::vector<Infoset> infosets;
  for (const Infoset infoset : subgame.trees[0].infosets()) infosets.push_back(infoset);
  std::ranges::sort(infosets, {}, [&](Infoset infoset) { return graph.place(0, infoset); });

  std::vector<Entry> entries;
  entries.reserve(subgame.layout.entries());
  std::vector<std::pair<std::uint32_t, const Link*>> links;
  for (const Infoset infoset : infosets) {
    links.clear();
    for (const Link& link : subgame.layout.pairs().links(0, infoset))
      links.emplace_back(graph.place(1, link.other), &link);
    std::ranges::sort(links);
    for (const auto& [place, link] : links) {
      stop_point();
      const Block block = subgame.block(0, infoset, *link);
      for (const auto first : actions[0][infoset]) {
        for (const auto second : actions[1][link->other])
          entries.push_back(block.at(first, second));
      }
    }
  }
  return entries;
}

}  // namespace

CanonicalForm::CanonicalForm(const Region& subgame, const Setting& setting)
    : own_entries_(subgame.layout.own_entries()) {
  const SubgameGraph graph(subgame, setting);
  entries_ = entries_in_order(subgame, graph);

  std::vector<std::tuple<std::uint32_t, std::uint32_t, std::size_t>> placed;
  for_each_slot(subgame, setting.slots,
                [&](Player player, Sequence sequence, const Trigger* trigger, std::size_t slot) {
                  placed.emplace_back(graph.place(player, sequence),
                                      trigger == nullptr ? kNoIndex : graph.place(player, *trigger),
                                      slot);
                });
  std::ranges::sort(placed);
  signature_ = extend_key(graph.hash(), entries_.size());
  if (setting.slots.mediator() == MediatorKind::kInformed)
    signature_ = extend_key(signature_, hash_order_of_play(subgame, graph));
  for (const auto& [sequence, trigger, slot] : placed) slots_.push_back(slot);
  if (setting.blueprint.empty()) return;
  // The terms of a sum can be worked out side by side, unlike the links of a chain.
  constexpr Key kSpread = extend_key(0, 0) | 1U;
  Key sum = 0;
  for (const auto place : indices(entries_.size()))
    sum += extend_key(0, kSpread * place + rounded(setting.blueprint[entries_[place]]));
  signature_ = extend_key(signature_, sum);
}

std::vector<double> CanonicalForm::gather(std::span<const double> table) const {
  std::vector<double> gathered(entries_.size());
  std::ranges::transform(entries_, gathered.begin(), [&](Entry entry) { return table[entry]; });
  return gathered;
}

void CanonicalForm::scatter(std::span<const double> gathered, std::span<double> table) const {
  if (gathered.size() != entries_.size())
    throw InputError("the game has changed since the job began");
  for (const auto place : indices(entries_.size())) {
    if (entries_[place] < own_entries_) table[entries_[place]] = gathered[place];
  }
}

}  // namespace efce
