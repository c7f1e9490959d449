// What efce asks of a game: perfect recall, and states on demand.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace efce {

/// Players count from 0. Files and messages count them from 1.
using Player = int;
/// The most players that a game may have.
constexpr int kMaxPlayers = 12;

/// Who moves at a chance node.
constexpr Player kChancePlayer = -1;

/// A value for each of two players. In a game with more it has those of the first two, and in a
/// game with one the second is 0.
template <typename T>
using PerPlayer = std::array<T, 2>;

/// Stands for something that a player has seen. Build one with `extend_key`.
using Key = std::uint64_t;

/// The key of all that `key` stands for, followed by `observation`.
constexpr Key extend_key(Key key, std::uint64_t observation) {
  const auto scramble = [](Key bits) {  // the finaliser of SplitMix64
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31U);
  };
  return scramble(scramble(key + 0x9e3779b97f4a7c15U) + observation);
}

/// A cursor in the game tree. Actions count from 0, and those of a chance node are its outcomes.
class State {
 public:
  virtual ~State() = default;

  /// The number of actions here, which is 0 at a leaf.
  [[nodiscard]] virtual int action_count() const = 0;
  virtual void apply(int action) = 0;
  /// Takes back the last action applied.
  virtual void undo() = 0;

  /// The two players' payoffs. They are asked for at leaves only. A game with another number of
  /// players derives from `MultiplayerState`, and overrides `write_payoffs` instead.
  [[nodiscard]] virtual PerPlayer<double> payoffs() const = 0;

  // The next three methods are asked at decision nodes and at chance nodes.

  /// Who moves here: a player, or `kChancePlayer`.
  [[nodiscard]] virtual Player player() const = 0;
  /// A short word for the action, as typed in a history.
  [[nodiscard]] virtual std::string action_label(int /*action*/) const { return {}; }
  /// What the action means, where the label alone does not say.
  [[nodiscard]] virtual std::string action_meaning(int /*action*/) const { return {}; }

  /// The probability of an outcome, asked for at chance nodes only. It may be 0. A node's
  /// probabilities must sum to within 1e-6 of 1, and are scaled to sum to 1.
  [[nodiscard]] virtual double chance_probability(int /*action*/) const { return 0; }

  // The remaining methods are asked at decision nodes only.

  /// The infoset's key, which is equal at two nodes of one player exactly when that player cannot
  /// tell them apart.
  [[nodiscard]] virtual Key infoset() const = 0;
  [[nodiscard]] virtual std::string infoset_name() const { return {}; }
  /// What all players have seen. Used only if `Game::has_public_states`.
  [[nodiscard]] virtual Key public_state() const { return 0; }
  /// Labels a subgame that starts here. If empty, the moves that lead here do.
  [[nodiscard]] virtual std::string public_name() const { return {}; }

  /// Writes each player's payoff at a leaf. `all` has room for `kMaxPlayers`, and starts at 0.
  virtual void write_payoffs(std::span<double> all) const {
    const PerPlayer<double> pair = payoffs();
    all[0] = pair[0];
    all[1] = pair[1];
  }
};

/// A state of a game with any number of players, which its `Game::player_count` gives.
class MultiplayerState : public State {
 public:
  void write_payoffs(std::span<double> all) const override = 0;

  [[nodiscard]] PerPlayer<double> payoffs() const final {
    std::array<double, kMaxPlayers> all{};
    write_payoffs(all);
    return {all[0], all[1]};
  }
};

/// The rules. Many threads call one game at once, each with states of its own.
class Game {
 public:
  virtual ~Game() = default;

  [[nodiscard]] virtual std::unique_ptr<State> start() const = 0;

  /// A promise that lets a game be cut without one process visiting all of it: any two nodes of
  /// an infoset have the same depth, and the paths to them have chance nodes at the same depths
  /// and the same public states at the others.
  [[nodiscard]] virtual bool has_public_states() const { return false; }
  /// The depth at which `subgames: {rounds: r}` cuts, for a game that has rounds.
  [[nodiscard]] virtual std::optional<int> depth_after_rounds(int /*rounds*/) const { return {}; }
  /// If true, an infoset's key is also its number in files. Otherwise each player's infosets are
  /// numbered from 1 in the order in which a depth-first walk meets them.
  [[nodiscard]] virtual bool keys_are_numbers() const { return false; }
  /// How many players there are, from 1 to `kMaxPlayers`.
  [[nodiscard]] virtual int player_count() const { return 2; }
  /// If a name is empty, the player is called "Player 1", "Player 2" and so on.
  [[nodiscard]] virtual std::string player_name(Player /*player*/) const { return {}; }
};

/// A number that a job file gives to a game.
struct Parameter {
  std::string name;
  std::string help;
  bool integer = true;
  double min = 0;
  double max = 0;
  /// A parameter without a default is required.
  std::optional<double> default_value = std::nullopt;
  /// If true, a job at the default is the same job as before the game had this parameter, so that
  /// run folders from that time still belong to it.
  bool is_added_later = false;
};

using Parameters = std::map<std::string, double>;

/// A family of games that job files can name.
struct GameType {
  std::string name;
  std::string help;
  std::vector<Parameter> parameters;
  /// Makes the game. It gets every parameter, within its range. Throws `InputError` if they do not
  /// fit together.
  std::function<std::unique_ptr<Game>(const Parameters&)> make;
  /// What `efce init` writes: a small game in which refining gains something.
  Parameters example = {};  // NOLINT(readability-redundant-member-init): so that it may be left out
};

/// Adds a game to the built-in ones. Call it before reading a job. Throws `InputError` if the name
/// is taken, except that a program's own "goofspiel", "kuhn" or "trade" replaces the built-in one.
void register_game(GameType type);

/// Visits every node of a game, and throws `InputError` with the moves to the first one at which it
/// breaks a promise of this header. Returns the number of nodes. Meant for small parameters.
std::int64_t check_game(const Game& game);

}  // namespace efce
