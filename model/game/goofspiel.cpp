#include "model/game/goofspiel.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "model/game/players.hpp"
#include "model/size/limits.hpp"

namespace efce {
namespace {

/// With one more rank, even two players would have more leaves than `limits::kLeaves`.
constexpr int kMostRanks = 6;

/// A round has a turn for chance, which draws the prize, and then one for each player.
class GoofspielState final : public MultiplayerState {
 public:
  GoofspielState(int players, int ranks) : players_(players), ranks_(ranks), path_(1) {
    for (Hand& hand : hands_) std::iota(hand.begin(), hand.end(), 1);
  }

  [[nodiscard]] int action_count() const override { return ranks_ - now().round; }

  void apply(int action) override {
    Node next = now();
    const Player mover = player();
    Hand& hand = hands_[next.turn];
    next.action = action;
    next.card = hand[action];
    std::shift_left(hand.begin() + action, hand.end(), 1);
    if (mover == kChancePlayer) {
      next.seen = extend_key(next.seen, next.card);
      next.highest = 0;
    } else {
      next.bids = extend_key(bids_of(mover), next.card);
      if (next.card >= next.highest) next.leader = next.card > next.highest ? mover : nobody();
      next.highest = std::max(next.highest, next.card);
    }
    if (++next.turn == turns()) {
      next.seen = extend_key(next.seen, next.leader);
      next.turn = 0;
      ++next.round;
    }
    path_.push_back(next);
  }

  void undo() override {
    const Node last = now();
    path_.pop_back();
    Hand& hand = hands_[now().turn];
    std::shift_right(hand.begin() + last.action, hand.end(), 1);
    hand[last.action] = last.card;
  }

  void write_payoffs(std::span<double> all) const override {
    for (int round = 0; round < ranks_; ++round) {
      const Player winner = after(round, players_).leader;
      if (winner != nobody()) all[winner] += after(round, 0).card;
    }
  }

  [[nodiscard]] Player player() const override {
    return now().turn == 0 ? kChancePlayer : now().turn - 1;
  }

  [[nodiscard]] double chance_probability(int /*action*/) const override {
    return 1.0 / action_count();
  }

  [[nodiscard]] Key public_state() const override { return now().seen; }
  [[nodiscard]] Key infoset() const override { return extend_key(now().seen, bids_of(player())); }

  [[nodiscard]] std::string infoset_name() const override {
    return rounds_text([&](int round, Player winner) {
      const int bid = after(round, 1 + player()).card;
      if (winner == player()) return fmt::format("bid{} won", bid);
      if (players_ == 2) return fmt::format("bid{} {}", bid, winner == nobody() ? "tied" : "lost");
      return winner == nobody() ? fmt::format("bid{} discarded", bid)
                                : fmt::format("bid{} lost to player {}", bid, winner + 1);
    });
  }

  [[nodiscard]] std::string public_name() const override {
    return rounds_text([&](int round, Player winner) {
      if (winner != nobody()) return fmt::format("to player {}", winner + 1);
      // Only two players who tie both know the bid.
      return players_ == 2 ? fmt::format("tied at {}", after(round, 1).card) : "discarded";
    });
  }

  [[nodiscard]] std::string action_label(int action) const override {
    return fmt::format("{}{}", now().turn == 0 ? "prize" : "bid", hands_[now().turn][action]);
  }

 private:
  /// The cards of a hand are in ascending order.
  using Hand = std::array<std::uint8_t, kMostRanks>;

  struct Node {
    int round = 0;
    int turn = 0;
    /// The move that led here, and its prize or bid.
    int action = 0;
    int card = 0;
    /// The round's highest bid so far, and who alone has made it.
    int highest = 0;
    Player leader = 0;
    /// The prizes, and who won them.
    Key seen = 0;
    /// All bids of the player who led here.
    Key bids = 0;
  };

  [[nodiscard]] int turns() const { return 1 + players_; }
  /// Who leads while the highest bid is tied.
  [[nodiscard]] Player nobody() const { return players_; }
  [[nodiscard]] const Node& now() const { return path_.back(); }
  [[nodiscard]] const Node& after(int round, int turn) const {
    return path_[round * turns() + turn + 1];
  }
  /// The player's bids in the earlier rounds.
  [[nodiscard]] Key bids_of(Player player) const {
    return now().round == 0 ? 0 : after(now().round - 1, 1 + player).bids;
  }

  /// Each prize so far with `describe(round, winner)`, as in "prize3 bid1 lost; prize2".
  template <typename Describe>
  [[nodiscard]] std::string rounds_text(const Describe& describe) const {
    std::string text;
    for (int round = 0; round < now().round + (now().turn > 0 ? 1 : 0); ++round) {
      fmt::format_to(std::back_inserter(text), "prize{}", after(round, 0).card);
      if (round < now().round) text += " " + describe(round, after(round, players_).leader) + "; ";
    }
    return text;
  }

  int players_;
  int ranks_;
  /// The cards that are left to whoever has each turn of a round.
  std::array<Hand, 1 + kMaxPlayers> hands_{};
  std::vector<Node> path_;
};

class Goofspiel final : public Game {
 public:
  Goofspiel(int players, int ranks) : players_(players), ranks_(ranks) {}

  [[nodiscard]] std::unique_ptr<State> start() const override {
    return std::make_unique<GoofspielState>(players_, ranks_);
  }
  [[nodiscard]] bool has_public_states() const override { return true; }
  [[nodiscard]] std::optional<int> depth_after_rounds(int rounds) const override {
    return (1 + players_) * rounds;
  }
  [[nodiscard]] int player_count() const override { return players_; }

 private:
  int players_;
  int ranks_;
};

std::unique_ptr<Game> make(const Parameters& parameters) {
  const auto players = static_cast<int>(parameters.at("players"));
  const auto ranks = static_cast<int>(parameters.at("ranks"));
  const double leaves = std::pow(std::tgamma(ranks + 1), 1 + players);
  if (leaves > limits::kLeaves) {
    throw InputError(fmt::format("this Goofspiel has {:.1e} leaves, and the limit is {:.0e}",
                                 leaves, limits::kLeaves));
  }
  return std::make_unique<Goofspiel>(players, ranks);
}

}  // namespace

GameType goofspiel_type() {
  return {"goofspiel",
          "The players bid in secret for prizes that are drawn at random.",
          {{"ranks", "The cards in each hand, and the prizes.", true, 1, kMostRanks, {}},
           {"players", "How many play.", true, 2, kMaxPlayers, 2, /*is_added_later=*/true}},
          make,
          {{"ranks", 3}}};
}

}  // namespace efce
