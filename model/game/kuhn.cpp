#include "model/game/kuhn.hpp"

#include <fmt/format.h>

namespace efce {
namespace {

class KuhnState final : public State {
 public:
  KuhnState(int cards, double rake) : deck_(cards), rake_(rake) {}

  [[nodiscard]] int action_count() const override {
    if (is_dealing()) return deck_ - static_cast<int>(cards_.size());
    const bool goes_on = moves_.size() < 2 || (moves_.size() == 2 && !moves_[0] && moves_[1]);
    return goes_on ? 2 : 0;
  }

  void apply(int action) override {
    if (is_dealing()) {
      cards_.push_back(card(action));
    } else {
      moves_.push_back(action == 1);
    }
  }

  void undo() override {
    if (moves_.empty()) {
      cards_.pop_back();
    } else {
      moves_.pop_back();
    }
  }

  [[nodiscard]] PerPlayer<double> payoffs() const override {
    PerPlayer<double> stakes{1, 1};
    for (std::size_t move = 0; move < moves_.size(); ++move)
      stakes[move % 2] += moves_[move] ? 1 : 0;
    const bool first_wins = stakes[0] == stakes[1] ? cards_[0] > cards_[1] : stakes[0] > stakes[1];
    const Player winner = first_wins ? 0 : 1;
    PerPlayer<double> payoffs{};
    payoffs[1 - winner] = -stakes[1 - winner];
    payoffs[winner] = stakes[1 - winner] - rake_ * (stakes[0] + stakes[1]);
    return payoffs;
  }

  [[nodiscard]] Player player() const override {
    return is_dealing() ? kChancePlayer : static_cast<Player>(moves_.size() % 2);
  }
  [[nodiscard]] double chance_probability(int /*action*/) const override {
    return 1.0 / action_count();
  }

  [[nodiscard]] Key public_state() const override {
    Key key = 0;
    for (const bool pays : moves_) key = extend_key(key, pays ? 1 : 0);
    return key;
  }
  [[nodiscard]] Key infoset() const override {
    return extend_key(public_state(), cards_[player()]);
  }

  [[nodiscard]] std::string infoset_name() const override {
    std::string name = fmt::format("card{}", cards_[player()]);
    for (const bool pays : moves_) name += pays ? " bet" : " check";
    return name;
  }

  [[nodiscard]] std::string action_label(int action) const override {
    if (is_dealing()) return fmt::format("card{}", card(action));
    if (!moves_.empty() && moves_.back()) return action == 0 ? "fold" : "call";
    return action == 0 ? "check" : "bet";
  }

  [[nodiscard]] std::string action_meaning(int action) const override {
    return is_dealing() ? fmt::format("deal {} to player {}", card(action), cards_.size() + 1) : "";
  }

 private:
  [[nodiscard]] bool is_dealing() const { return cards_.size() < 2; }
  /// The card that an outcome deals.
  [[nodiscard]] int card(int action) const {
    return cards_.empty() || action + 1 < cards_.front() ? action + 1 : action + 2;
  }

  int deck_;
  double rake_;
  std::vector<int> cards_;
  /// Whether each move put 1 into the pot, by a bet or a call.
  std::vector<bool> moves_;
};

class Kuhn final : public Game {
 public:
  explicit Kuhn(const Parameters& parameters)
      : cards_(static_cast<int>(parameters.at("cards"))), rake_(parameters.at("rake")) {}
  [[nodiscard]] std::unique_ptr<State> start() const override {
    return std::make_unique<KuhnState>(cards_, rake_);
  }
  [[nodiscard]] bool has_public_states() const override { return true; }

 private:
  int cards_;
  double rake_;
};

}  // namespace

GameType kuhn_type() {
  return {"kuhn",
          "Poker with one secret card each and one round of betting.",
          {{"cards", "The cards in the deck.", true, 2, 1000, 3},
           {"rake", "The share of the pot that the winner does not get.", false, 0, 1, 0}},
          [](const Parameters& parameters) { return std::make_unique<Kuhn>(parameters); },
          {{"rake", 0.1}}};
}

}  // namespace efce
