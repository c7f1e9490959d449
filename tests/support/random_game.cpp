// A random game is never stored: all about a node is hashed from the path to it.
#include "tests/support/random_game.hpp"

#include <numeric>
#include <vector>

namespace efce::test {
namespace {

int draw(Key key, int topic, int choices) {
  return static_cast<int>(extend_key(key, 1000 + topic) % choices);
}

int players_at(int seed) {
  if (seed < kFirstManySeed) return 2;
  return seed % 9 == 0 ? 1 : 3 + draw(seed, 20, 2);
}

class RandomState final : public MultiplayerState {
 public:
  explicit RandomState(int seed) : seed_(seed), game_(extend_key(0, seed)), path_{{game_}} {
    for (const Player viewer : players()) path_[0].views[viewer] = extend_key(game_, 1 + viewer);
  }

  [[nodiscard]] Range<Player> players() const { return indices<Player>(players_at(seed_)); }

  [[nodiscard]] int action_count() const override {
    const bool ends_early = depth() > 1 && draw(path_.back().key, 0, 7) == 0;
    if (seed_ == 0 || depth() == 4 + seed_ % (kRandomGameDepth - 3) || ends_early) return 0;
    return std::array{1, 2, 2, 2, 3, 3}[draw(is_chance() ? path_.back().key : infoset(), 1, 6)];
  }

  void apply(int action) override {
    Node next = path_.back();
    next.key = extend_key(next.key, action);
    next.chance_moves += is_chance() ? 1 : 0;
    for (const Player viewer : players()) {
      const int topic = is_chance() || players().size() > 2 ? 10 + viewer : 2;
      if (viewer == player()) {
        next.views[viewer] = extend_key(infoset(), action);
      } else if (draw(shape(), topic, 2) == 0) {
        next.views[viewer] = extend_key(next.views[viewer], 10 + action);
      }
    }
    path_.push_back(next);
  }

  void undo() override { path_.pop_back(); }

  void write_payoffs(std::span<double> all) const override {
    for (const Player player : players())
      all[player] = seed_ == 1 ? 3 : draw(path_.back().key, 3 + player, 15) - 5;
  }

  [[nodiscard]] Player player() const override {
    if (is_chance()) return kChancePlayer;
    return (depth() + (draw(shape(), 5, 4) == 0 ? 1 : 0)) % players_at(seed_);
  }

  [[nodiscard]] double chance_probability(int action) const override {
    const auto weight = [&](int outcome) {
      const bool is_sure_to_count = outcome == draw(path_.back().key, 12, action_count());
      return draw(path_.back().key, 13 + outcome, 4) + (is_sure_to_count ? 1 : 0);
    };
    double total = 0;
    for (int outcome = 0; outcome < action_count(); ++outcome) total += weight(outcome);
    return weight(action) / total;
  }

  [[nodiscard]] Key infoset() const override { return path_.back().views[player()]; }

 private:
  struct Node {
    Key key;
    BySeat<Key> views{};
    int chance_moves = 0;
  };

  /// Two chance moves on a path keep the diagram small.
  [[nodiscard]] bool is_chance() const {
    if (seed_ < kFirstChanceSeed || path_.back().chance_moves == 2) return false;
    if (seed_ >= kFirstManySeed && draw(game_, 21, 2) == 0) return false;
    return depth() == 0 ? draw(game_, 8, 2) == 0 : draw(shape(), 9, 3) == 0;
  }

  [[nodiscard]] int depth() const { return static_cast<int>(path_.size()) - 1; }

  /// Who moves and who sees it goes by level in half the games, which gives many subgames, and by
  /// node in the others, which tangles them.
  [[nodiscard]] Key shape() const {
    return draw(game_, 6, 2) == 0 ? extend_key(game_, 100 + depth()) : path_.back().key;
  }

  int seed_;
  Key game_;
  std::vector<Node> path_;
};

class TwinState final : public MultiplayerState {
 public:
  explicit TwinState(int seed) : plain_(seed), hidden_depth_(seed % 3), seen_depth_(3 + seed % 2) {}

  [[nodiscard]] int action_count() const override { return copies() * plain_.action_count(); }

  void apply(int action) override {
    BySeat<Key> next = views_.back();
    if (copies() == 2 && depth() == seen_depth_) {
      for (Key& view : next) view = extend_key(view, action % 2);
    }
    if (player() != kChancePlayer) next[player()] = extend_key(infoset(), action);
    plain_.apply(action / copies());
    views_.push_back(next);
  }

  void undo() override {
    views_.pop_back();
    plain_.undo();
  }

  void write_payoffs(std::span<double> all) const override { plain_.write_payoffs(all); }
  [[nodiscard]] Player player() const override { return plain_.player(); }
  [[nodiscard]] double chance_probability(int action) const override {
    return plain_.chance_probability(action);
  }
  [[nodiscard]] Key infoset() const override {
    return extend_key(extend_key(plain_.infoset(), views_.back()[player()]), copies());
  }

 private:
  [[nodiscard]] int depth() const { return static_cast<int>(views_.size()) - 1; }
  [[nodiscard]] int copies() const {
    return (depth() == hidden_depth_ || depth() == seen_depth_) && player() != kChancePlayer ? 2
                                                                                             : 1;
  }

  RandomState plain_;
  int hidden_depth_;
  int seen_depth_;
  /// What each player has seen of the twins, at each node of the path.
  std::vector<BySeat<Key>> views_{BySeat<Key>{}};
};

template <typename Cursor>
class RandomGame final : public Game {
 public:
  explicit RandomGame(int seed) : seed_(seed) {}
  [[nodiscard]] std::unique_ptr<State> start() const override {
    return std::make_unique<Cursor>(seed_);
  }
  [[nodiscard]] int player_count() const override { return players_at(seed_); }

 private:
  int seed_;
};

class SparseBlueprint final : public ProductBlueprint {
 public:
  [[nodiscard]] std::vector<double> strategy(Player /*player*/,
                                             const InfosetRecord& infoset) const override {
    std::vector<double> weights(infoset.actions);
    for (int action = 0; action < std::ssize(weights); ++action) {
      weights[action] = draw(infoset.key, 10 + action, 2);
    }
    weights[draw(infoset.key, 7, static_cast<int>(infoset.actions))] += 1;
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double& weight : weights) weight /= total;
    return weights;
  }
};

}  // namespace

std::vector<int> random_seeds(int count) {
  std::vector<int> seeds;
  for (const int first : {0, kFirstChanceSeed}) {
    for (int seed = first; seed < first + count; ++seed) seeds.push_back(seed);
  }
  for (const int number : indices<int>(count / 2)) seeds.push_back(kFirstManySeed + number);
  return seeds;
}

std::unique_ptr<Game> random_game(int seed) {
  return std::make_unique<RandomGame<RandomState>>(seed);
}

std::unique_ptr<Game> random_game_with_twins(int seed) {
  return std::make_unique<RandomGame<TwinState>>(seed);
}

WelfareWeights random_weights(int seed) {
  WelfareWeights weights;
  for (const Player player : indices<Player>(players_at(seed)))
    weights.of.push_back(2 * unit_interval(extend_key(extend_key(1, seed), player)) - 1);
  if (seed % 3 == 0 && weights.of.size() > 1) weights.of[seed % 2] = 0;
  return weights;
}

SafetySettings random_safety(int seed) {
  const Key key = extend_key(2, seed);
  SafetySettings safety{
      .solution_concept = draw(key, 0, 2) == 0 ? Concept::kEfce : kConcepts.at(draw(key, 1, 3)),
      .mediator = static_cast<MediatorKind>(draw(key, 2, 2)),
      .floors = {.are_blueprints = draw(key, 3, 2) == 0}};
  for (const Player player : indices<Player>(players_at(seed))) {
    if (draw(key, 4 + player, 4) == 0) safety.committed.push_back(player);
  }
  return safety;
}

std::unique_ptr<Blueprint> random_blueprint(int seed) {
  if (seed % 2 == 0) return jittered_blueprint(0.9, seed);
  return std::make_unique<SparseBlueprint>();
}

}  // namespace efce::test
