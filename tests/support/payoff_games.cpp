#include "tests/support/payoff_games.hpp"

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

class ChangedState final : public State {
 public:
  ChangedState(std::unique_ptr<State> plain, const PayoffChange& change)
      : plain_(std::move(plain)), change_(change) {}

  [[nodiscard]] int action_count() const override { return plain_->action_count(); }
  void apply(int action) override { plain_->apply(action); }
  void undo() override { plain_->undo(); }
  [[nodiscard]] PerPlayer<double> payoffs() const override {
    return {change_(0, plain_->payoffs()[0]), change_(1, plain_->payoffs()[1])};
  }
  [[nodiscard]] Player player() const override { return plain_->player(); }
  [[nodiscard]] double chance_probability(int action) const override {
    return plain_->chance_probability(action);
  }
  [[nodiscard]] Key infoset() const override { return plain_->infoset(); }

 private:
  std::unique_ptr<State> plain_;
  const PayoffChange& change_;
};

class ChangedGame final : public Game {
 public:
  ChangedGame(std::unique_ptr<Game> plain, PayoffChange change)
      : plain_(std::move(plain)), change_(std::move(change)) {}
  [[nodiscard]] std::unique_ptr<State> start() const override {
    return std::make_unique<ChangedState>(plain_->start(), change_);
  }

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
