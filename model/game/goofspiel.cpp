#include "model/game/goofspiel.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>

#include <fmt/format.h>

namespace efce {
namespace {

/// With one more rank, the game would have more leaves than `limits::kLeaves`.
constexpr int kMostRanks = 6;

class GoofspielState final : public State {
 public:
  explicit GoofspielState(int ranks) : ranks_(ranks) {
    Node& start = path_.emplace_back();
    for (Hand& hand : start.hands) std::iota(hand.begin(), hand.end(), 1);
  }

  [[nodiscard]] int action_count() const override { return ranks_ - depth() / kTurns; }

  void apply(int action) override {
    Node next = path_.back();
    Hand& hand = next.hands[turn()];
    next.card = hand[action];
    std::shift_left(hand.begin() + action, hand.end(), 1);
    if (turn() == kPrize) {
      next.seen = extend_key(next.seen, next.card);
    } else {
      next.bids[player()] = extend_key(next.bids[player()], next.card);
    }
    if (turn() == kSecondBid) {
      const Player winner = higher_bidder(path_.back().card, next.card);
      next.seen = extend_key(next.seen, winner);
      if (winner != kTie) next.points[winner] += path_[depth() - 1].card;
    }
    path_.push_back(next);
  }

  void undo() override { path_.pop_back(); }

  [[nodiscard]] PerPlayer<double> payoffs() const override { return path_.back().points; }
  [[nodiscard]] Player player() const override {
    return turn() == kPrize ? kChancePlayer : turn() - kFirstBid;
  }
  [[nodiscard]] double chance_probability(int /*action*/) const override {
    return 1.0 / action_count();
  }

  [[nodiscard]] Key public_state() const override { return path_.back().seen; }
  [[nodiscard]] Key infoset() const override {
    return extend_key(path_.back().seen, path_.back().bids[player()]);
  }

  [[nodiscard]] std::string infoset_name() const override {
    return rounds_text([&](const PerPlayer<int>& bids, Player winner) {
      const char* decided = winner == player() ? "won" : "lost";
      return fmt::format("bid{} {}", bids[player()], winner == kTie ? "tied" : decided);
    });
  }
  [[nodiscard]] std::string public_name() const override {
    return rounds_text([](const PerPlayer<int>& bids, Player winner) {
      return winner == kTie ? fmt::format("tied at {}", bids[0])
                            : fmt::format("to player {}", winner + 1);
    });
  }
  [[nodiscard]] std::string action_label(int action) const override {
    return fmt::format("{}{}", turn() == kPrize ? "prize" : "bid",
                       path_.back().hands[turn()][action]);
  }

 private:
  enum Turn { kPrize, kFirstBid, kSecondBid, kTurns };
  static constexpr Player kTie = 2;

  /// The cards of a hand are in ascending order.
  using Hand = std::array<std::uint8_t, kMostRanks>;

  struct Node {
    /// The cards that are left to whoever has each turn of a round.
    std::array<Hand, kTurns> hands{};
    /// The prize or the bid that led here.
    int card = 0;
    /// The prizes, and who won them.
    Key seen = 0;
    PerPlayer<Key> bids{};
    PerPlayer<double> points{};
  };

  static Player higher_bidder(int first_bid, int second_bid) {
    if (first_bid == second_bid) return kTie;
    return first_bid > second_bid ? 0 : 1;
  }

  [[nodiscard]] int depth() const { return static_cast<int>(path_.size()) - 1; }
  [[nodiscard]] int turn() const { return depth() % kTurns; }

  /// Each prize so far with `describe(bids, winner)`, as in "prize3 bid1 lost; prize2".
  template <typename Describe>
  [[nodiscard]] std::string rounds_text(const Describe& describe) const {
    std::string text;
    for (int start = 0; start < depth(); start += kTurns) {
      const auto card = [&](int turn) { return path_[start + turn + 1].card; };
      fmt::format_to(std::back_inserter(text), "prize{}", card(kPrize));
      if (start + kTurns > depth()) break;
      const PerPlayer<int> bids{card(kFirstBid), card(kSecondBid)};
      text += " " + describe(bids, higher_bidder(bids[0], bids[1])) + "; ";
    }
    return text;
  }

  int ranks_;
  std::vector<Node> path_;
};

class Goofspiel final : public Game {
 public:
  explicit Goofspiel(int ranks) : ranks_(ranks) {}
  [[nodiscard]] std::unique_ptr<State> start() const override {
    return std::make_unique<GoofspielState>(ranks_);
  }
  [[nodiscard]] bool has_public_states() const override { return true; }
  [[nodiscard]] std::optional<int> depth_after_rounds(int rounds) const override {
    return 3 * rounds;
  }

 private:
  int ranks_;
};

}  // namespace

GameType goofspiel_type() {
  return {"goofspiel",
          "Both players bid in secret for prizes that are drawn at random.",
          {{"ranks", "The cards in each hand, and the prizes.", true, 1, kMostRanks, {}}},
          [](const Parameters& parameters) {
            return std::make_unique<Goofspiel>(static_cast<int>(parameters.at("ranks")));
          },
          {{"ranks", 3}}};
}

}  // namespace efce
