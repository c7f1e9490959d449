#include "io/efg/tree_builder.hpp"

#include <algorithm>

namespace efce {

TreeBuilder::TreeBuilder(ByPlayer<std::string> player_names, std::string title)
    : tree_{.title = std::move(title),
            .nodes = std::vector<GameTree::Node>(1),
            .player_names = std::move(player_names)} {}

TreeBuilder::Index TreeBuilder::add_infoset(std::int64_t number, Player player,
                                            std::string_view name,
                                            std::span<const std::string> labels,
                                            std::span<const double> probabilities) {
  tree_.infosets.push_back({number, player, static_cast<int>(labels.size()), tree_.add_label(name),
                            static_cast<Index>(tree_.probabilities.size())});
  for (const std::string& label : labels) tree_.add_label(label);
  tree_.probabilities.insert(tree_.probabilities.end(), probabilities.begin(), probabilities.end());
  moves_before_.push_back(last_move(player));
  return static_cast<Index>(tree_.infosets.size() - 1);
}

GameTree::Node& TreeBuilder::next_node() {
  return tree_.nodes[path_.empty() ? 0 : forks_.back().first_child + path_.back().action];
}

void TreeBuilder::add_node(Index infoset) {
  const auto first_child = static_cast<Index>(tree_.nodes.size());
  next_node() = {infoset, first_child};
  tree_.nodes.resize(tree_.nodes.size() + tree_.infosets[infoset].actions, {GameTree::kNone, 0});
  Move& own = last_moves_[seat_of(tree_.infosets[infoset].player)];
  forks_.push_back({first_child, own});
  path_.push_back(own = {infoset, 0});
}

void TreeBuilder::add_leaf(std::span<const double> payoffs) {
  next_node() = {GameTree::kNone, static_cast<Index>(tree_.payoffs.size() / payoffs.size())};
  tree_.payoffs.insert(tree_.payoffs.end(), payoffs.begin(), payoffs.end());
  for (; !path_.empty(); path_.pop_back(), forks_.pop_back()) {
    const GameTree::Infoset& infoset = tree_.infosets[path_.back().infoset];
    Move& own = last_moves_[seat_of(infoset.player)];
    if (++path_.back().action < infoset.actions) {
      own = path_.back();
      return;
    }
    own = forks_.back().earlier_own_move;
  }
  is_complete_ = true;
}

std::vector<TreeBuilder::Move> TreeBuilder::path_to(Index infoset) const {
  // A node's children are placed when it is added, so the first node has the first children.
  const auto& nodes = tree_.nodes;
  const auto place_of_children = [&](const GameTree::Node& node) {
    return node.infoset == infoset ? node.first : GameTree::kNone;
  };
  auto index =
      static_cast<Index>(std::ranges::min_element(nodes, {}, place_of_children) - nodes.begin());
  std::vector<Move> path;
  // A parent stands before its children.
  for (Index parent = index; parent-- > 0;) {
    const auto [own, first] = nodes[parent];
    if (own == GameTree::kNone || index < first || index >= first + tree_.infosets[own].actions)
      continue;
    path.push_back({own, static_cast<int>(index - first)});
    index = parent;
  }
  std::ranges::reverse(path);
  return path;
}

}  // namespace efce
