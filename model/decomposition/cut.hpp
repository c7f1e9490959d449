// A game cut into a trunk and independent subgames, each of which is built when asked for.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "model/decomposition/trunk.hpp"

namespace efce {

/// Subgames are numbered in the order in which a depth-first walk enters them.
class Cut {
 public:
  /// `surveys` has one survey for each root, in order.
  Cut(Trunk trunk, std::span<const RootSurvey> surveys);
  /// Cuts the game at this depth, all on the calling thread.
  static Cut of(const Game& game, int depth);

  [[nodiscard]] const Game& game() const { return trunk_.game(); }
  [[nodiscard]] const Trunk& trunk() const { return trunk_; }
  [[nodiscard]] std::size_t subgame_count() const { return roots_.size(); }
  /// Sets `Region::offsets` in the trunk, and in every subgame that is built from now on.
  void set_offsets(const Payoffs& offsets) { trunk_.set_offsets(offsets); }

  [[nodiscard]] Region subgame(std::size_t subgame, Names names = Names::kWithout) const;
  /// A subgame's public name, or else the moves that lead to it, with "*" where its roots differ.
  [[nodiscard]] std::string label(std::size_t subgame) const;
  /// The subgame of the decision node outside the trunk that these actions lead to.
  [[nodiscard]] std::size_t subgame_on(std::span<const int> actions) const {
    return subgame_of_root_[trunk_.root_on(actions)];
  }

 private:
  Trunk trunk_;
  /// For each player, the number of the first new infoset below each root.
  ByPlayer<std::vector<std::int64_t>> first_numbers_;
  std::vector<std::uint32_t> subgame_of_root_;
  JaggedArray<std::uint32_t> roots_;
};

/// The move's label, or "#" and its number where the label is empty or repeated.
std::string move_label(const State& state, int action);

/// The move as it is typed in a history, where a label must also be one word.
std::string move_name(const State& state, int action);

/// The moves from the start of the game, as they are typed in a history.
std::string history_text(const Game& game, std::span<const int> actions);

/// Names a node in messages: "after the moves '...'", or "at the start of the game".
std::string place_after(const Game& game, std::span<const int> actions);

}  // namespace efce
