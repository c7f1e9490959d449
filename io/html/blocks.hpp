// The pieces of HTML that several sections use. Their string arguments are HTML already.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/outcome.hpp"

namespace efce::html {

struct Stat {
  std::string name;
  std::string value;
  std::string remark;
};

struct Verdict {
  /// One of the style sheet's colours.
  std::string style;
  std::string name;
  std::string meaning;
};

std::string banner(const Verdict& verdict);
/// A row of headline numbers.
std::string stats(const std::vector<Stat>& items);
/// A quiet paragraph that explains what is beside it.
std::string note(std::string_view text);
/// A horizontal bar that fills `fraction` of its track.
std::string meter(double fraction, std::string_view style);
/// A bar that runs from the middle of its track, to the left if `fraction` is negative.
std::string signed_meter(double fraction);
/// A payoff, a welfare or a gain of this game, with no rounding error shown.
std::string amount(double value, const GameSize& game, int digits = 3);
/// The game's own name for the player, escaped, or else "Player 1" and so on.
std::string player_name(const Summary& summary, Player player);
/// The subgame's number and its label.
std::string subgame_name(const SubgameRecord& record);

}  // namespace efce::html
