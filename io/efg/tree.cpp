// The game interface over a stored tree: a state is its path from the root.
#include "io/efg/tree.hpp"

#include <algorithm>

namespace efce {
namespace {

class TreeState final : public MultiplayerState {
 public:
  explicit TreeState(const GameTree& tree) : tree_(tree), path_{tree.nodes.front()} {}

  [[nodiscard]] int action_count() const override {
    return path_.back().infoset == GameTree::kNone ? 0 : here().actions;
  }
  void apply(int action) override { path_.push_back(tree_.nodes[path_.back().first + action]); }
  void undo() override { path_.pop_back(); }

  void write_payoffs(std::span<double> all) const override {
    const std::size_t players = tree_.player_names.size();
    std::copy_n(&tree_.payoffs[path_.back().first * players], players, all.begin());
  }
  [[nodiscard]] Player player() const override { return here().player; }
  [[nodiscard]] double chance_probability(int action) const override {
    return tree_.probabilities[here().first_outcome + action];
  }
  [[nodiscard]] Key infoset() const override { return here().number; }
  [[nodiscard]] std::string infoset_name() const override {
    return std::string(tree_.label(here().name));
  }
  [[nodiscard]] std::string action_label(int action) const override {
    return std::string(tree_.label(here().name + 1 + action));
  }

 private:
  [[nodiscard]] const GameTree::Infoset& here() const {
    return tree_.infosets[path_.back().infoset];
  }

  const GameTree& tree_;
  std::vector<GameTree::Node> path_;
};

class TreeGame final : public Game {
 public:
  explicit TreeGame(GameTree tree) : tree_(std::move(tree)) {}
  [[nodiscard]] std::unique_ptr<State> start() const override {
    return std::make_unique<TreeState>(tree_);
  }
  [[nodiscard]] bool keys_are_numbers() const override { return true; }
  [[nodiscard]] int player_count() const override {
    return static_cast<int>(tree_.players().size());
  }
  [[nodiscard]] std::string player_name(Player player) const override {
    return tree_.player_names[player];
  }
  [[nodiscard]] std::string_view title() const { return tree_.title; }

 private:
  GameTree tree_;
};

}  // namespace

std::unique_ptr<Game> make_tree_game(GameTree tree) {
  return std::make_unique<TreeGame>(std::move(tree));
}

std::string_view title_of(const Game& game) {
  const auto* tree = dynamic_cast<const TreeGame*>(&game);
  return tree == nullptr ? "" : tree->title();
}

}  // namespace efce
