#include "tests/support/payoff_games.hpp"

#include "model/game/players.hpp"

namespace efce::test {
namespace {

class MatrixState final : public State {
 public:
  explicit MatrixState(const PayoffMatrix& payoffs) : payoffs_(payoffs) {}

  [[nodiscard]] int action_count() const override {
    if (moves_.size() == 2) return 0;
    return static_cast<int>(moves_.empty() ? payoffs_.size() : payoffs_.front().size());
  }
  void apply(int action) override { moves_.push_back(action); }
  void undo() override { moves_.pop_back(); }
  [[nodiscard]] PerPlayer<double> payoffs() const override {
    return payoffs_[moves_[0]][moves_[1]];
  }
  [[nodiscard]] Player player() const override { return static_cast<Player>(moves_.size()); }
  [[nodiscard]] Key infoset() const override { return 1; }

 private:
  const PayoffMatrix& payoffs_;
  std::vector<int> moves_;
};

class MatrixGame final : public Game {
 public:
  explicit MatrixGame(PayoffMatrix payoffs) : payoffs_(std::move(payoffs)) {}
  [[nodiscard]] std::unique_ptr<State> start() const override {
    return std::make_unique<MatrixState>(payoffs_);
  }

 private:
  PayoffMatrix payoffs_;
};

class ChangedState final : public MultiplayerState {
 public:
  ChangedState(const Game& plain, const PayoffChange& change)
      : plain_(plain.start()), players_(players_of(plain)), change_(change) {}

  [[nodiscard]] int action_count() const override { return plain_->action_count(); }
  void apply(int action) override { plain_->apply(action); }
  void undo() override { plain_->undo(); }
  void write_payoffs(std::span<double> all) const override {
    plain_->write_payoffs(all);
    for (const Player player : players_) all[player] = change_(player, all[player]);
  }
  [[nodiscard]] Player player() const override { return plain_->player(); }
  [[nodiscard]] double chance_probability(int action) const override {
    return plain_->chance_probability(action);
  }
  [[nodiscard]] Key infoset() const override { return plain_->infoset(); }

 private:
  std::unique_ptr<State> plain_;
  Range<Player> players_;
  const PayoffChange& change_;
};

class ChangedGame final : public Game {
 public:
  ChangedGame(std::unique_ptr<Game> plain, PayoffChange change)
      : plain_(std::move(plain)), change_(std::move(change)) {}
  [[nodiscard]] std::unique_ptr<State> start() const override {
    return std::make_unique<ChangedState>(*plain_, change_);
  }
  [[nodiscard]] int player_count() const override { return plain_->player_count(); }

 private:
  std::unique_ptr<Game> plain_;
  PayoffChange change_;
};

}  // namespace

std::unique_ptr<Game> matrix_game(PayoffMatrix payoffs) {
  return std::make_unique<MatrixGame>(std::move(payoffs));
}

std::unique_ptr<Game> with_payoffs(std::unique_ptr<Game> game, PayoffChange change) {
  return std::make_unique<ChangedGame>(std::move(game), std::move(change));
}

}  // namespace efce::test
