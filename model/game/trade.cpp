#include "model/game/trade.hpp"

#include <fmt/format.h>

namespace efce {
namespace {

class TradeState final : public State {
 public:
  explicit TradeState(int values) : values_(values) {}

  [[nodiscard]] int action_count() const override {
    if (moves_.size() < kAnswer) return values_;
    return moves_.size() == kAnswer ? 2 : 0;
  }

  void apply(int action) override { moves_.push_back(action); }
  void undo() override { moves_.pop_back(); }

  [[nodiscard]] PerPlayer<double> payoffs() const override {
    if (moves_[kAnswer] != kBuy) return {0, 0};
    const double price = moves_[kPrice];
    return {price - moves_[kCost], moves_[kValue] - price};
  }

  [[nodiscard]] Player player() const override {
    if (moves_.size() < kPrice) return kChancePlayer;
    return moves_.size() == kPrice ? 0 : 1;
  }

  [[nodiscard]] double chance_probability(int /*action*/) const override { return 1.0 / values_; }

  [[nodiscard]] Key public_state() const override {
    return player() == 0 ? 0 : extend_key(0, moves_[kPrice]);
  }

  [[nodiscard]] Key infoset() const override {
    return extend_key(public_state(), moves_[player() == 0 ? kCost : kValue]);
  }

  [[nodiscard]] std::string infoset_name() const override {
    if (player() == 0) return fmt::format("cost{}", moves_[kCost]);
    return fmt::format("value{} price{}", moves_[kValue], moves_[kPrice]);
  }

  [[nodiscard]] std::string action_label(int action) const override {
    constexpr std::array kWords{"cost", "value", "price"};
    if (moves_.size() == kAnswer) return action == kBuy ? "buy" : "leave";
    return fmt::format("{}{}", kWords.at(moves_.size()), action);
  }

 private:
  /// The place of each move in a game.
  static constexpr std::size_t kCost = 0;
  static constexpr std::size_t kValue = 1;
  static constexpr std::size_t kPrice = 2;
  static constexpr std::size_t kAnswer = 3;
  static constexpr int kBuy = 0;

  int values_;
  std::vector<int> moves_;
};

class Trade final : public Game {
 public:
  explicit Trade(const Parameters& parameters)
      : values_(static_cast<int>(parameters.at("values"))) {}

  [[nodiscard]] std::unique_ptr<State> start() const override {
    return std::make_unique<TradeState>(values_);
  }

  [[nodiscard]] bool has_public_states() const override { return true; }
  [[nodiscard]] std::string player_name(Player player) const override {
    return player == 0 ? "Seller" : "Buyer";
  }

 private:
  int values_;
};

}  // namespace

GameType trade_type() {
  return {"trade",
          "A seller with a secret cost asks a price of a buyer with a secret value.",
          {{"values", "How many costs, values and prices there are.", true, 2, 100}},
          [](const Parameters& parameters) { return std::make_unique<Trade>(parameters); },
          {{"values", 4}}};
}

}  // namespace efce
