#include "model/game/kuhn.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "model/game/players.hpp"
#include "model/size/limits.hpp"

namespace efce {
namespace {

struct KuhnRules {
  int players = 0;
  int cards = 0;
  double rake = 0;
};

class KuhnState final : public MultiplayerState {
 public:
  explicit KuhnState(const KuhnRules& rules) : rules_(rules) {}

  [[nodiscard]] int action_count() const override {
    if (is_dealing()) return rules_.cards - static_cast<int>(cards_.size());
    const int last_turn = rules_.players + (has_bet() ? first_bet() : 0);
    return std::ssize(moves_) < last_turn ? 2 : 0;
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

  void write_payoffs(std::span<double> all) const override {
    BySeat<int> bets{};
    for (const auto move : indices(moves_.size()))
      bets[move % rules_.players] += moves_[move] ? 1 : 0;
    Player winner = 0;
    double pot = 0;
    for (const Player player : indices<Player>(rules_.players)) {
      all[player] = -1 - bets[player];
      pot -= all[player];
      if (std::pair(bets[player], cards_[player]) > std::pair(bets[winner], cards_[winner]))
        winner = player;
    }
    all[winner] = (pot + all[winner]) - rules_.rake * pot;
  }

  [[nodiscard]] Player player() const override {
    return is_dealing() ? kChancePlayer : static_cast<Player>(moves_.size() % rules_.players);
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
    for (const int move : indices<int>(moves_.size()))
      name += fmt::format(" {}", word_for(moves_[move], move > first_bet()));
    return name;
  }

  [[nodiscard]] std::string action_label(int action) const override {
    if (is_dealing()) return fmt::format("card{}", card(action));
    return word_for(action == 1, has_bet());
  }

  [[nodiscard]] std::string action_meaning(int action) const override {
    return is_dealing() ? fmt::format("deal {} to player {}", card(action), cards_.size() + 1) : "";
  }

 private:
  static const char* word_for(bool pays, bool answers_bet) {
    if (answers_bet) return pays ? "call" : "fold";
    return pays ? "bet" : "check";
  }

  [[nodiscard]] bool is_dealing() const { return std::ssize(cards_) < rules_.players; }
  /// The place of the first bet among the moves, or their number if there is none.
  [[nodiscard]] int first_bet() const {
    return static_cast<int>(std::find(moves_.begin(), moves_.end(), true) - moves_.begin());
  }
  [[nodiscard]] bool has_bet() const { return first_bet() < std::ssize(moves_); }

  /// The card that an outcome deals. The outcomes are the cards that are left, in ascending order.
  [[nodiscard]] int card(int action) const {
    for (int card = action + 1;;) {
      const auto dealt_below =
          std::ranges::count_if(cards_, [&](int dealt) { return dealt <= card; });
      if (card == action + 1 + dealt_below) return card;
      card = action + 1 + static_cast<int>(dealt_below);
    }
  }

  KuhnRules rules_;
  std::vector<int> cards_;
  /// Whether each move put 1 into the pot, by a bet or a call.
  std::vector<bool> moves_;
};

class Kuhn final : public Game {
 public:
  explicit Kuhn(const KuhnRules& rules) : rules_(rules) {}
  [[nodiscard]] std::unique_ptr<State> start() const override {
    return std::make_unique<KuhnState>(rules_);
  }
  [[nodiscard]] bool has_public_states() const override { return true; }

  [[nodiscard]] int player_count() const override { return rules_.players; }

 private:
  KuhnRules rules_;
};

std::unique_ptr<Game> make(const Parameters& parameters) {
  const KuhnRules rules{static_cast<int>(parameters.at("players")),
                        static_cast<int>(parameters.at("cards")), parameters.at("rake")};
  if (rules.cards < rules.players) {
    throw InputError(fmt::format("Kuhn poker for {0} players needs at least {0} cards, not {1}",
                                 rules.players, rules.cards));
  }
  double leaves = 1 + std::ldexp(rules.players, rules.players - 1);
  for (int dealt = 0; dealt < rules.players; ++dealt) leaves *= rules.cards - dealt;
  // No card is shown before the end, so no cut parts the deals, and a few regions hold all leaves.
  if (leaves > limits::kRegionNodes / 2.0) {
    throw InputError(fmt::format("this Kuhn poker has {:.1e} leaves, and the limit is {:.1e}",
                                 leaves, limits::kRegionNodes / 2.0));
  }
  return std::make_unique<Kuhn>(rules);
}

}  // namespace

GameType kuhn_type() {
  return {"kuhn",
          "Poker with one secret card each and one round of betting.",
          {{"cards", "The cards in the deck.", true, 2, 1000, 3},
           {"rake", "The share of the pot that the winner does not get.", false, 0, 1, 0},
           {"players", "How many play.", true, 2, kMaxPlayers, 2, /*is_added_later=*/true}},
          make,
          {{"rake", 0.1}}};
}

}  // namespace efce
