// Writes any game as an .efg file, one node to a line.
#include <array>
#include <charconv>
#include <optional>
#include <unordered_map>
#include <variant>

#include <fmt/core.h>

#include "io/efg.hpp"
#include "model/walk.hpp"

namespace efce {
namespace {

void append_label(std::string& line, std::string_view label) {
  line += " \"";
  for (const char c : label) {
    if (c == '"' || c == '\\') line += '\\';
    line += c;
  }
  line += '"';
}

/// The shortest exact digits, without an exponent: not every reader of the format takes one.
void append_payoff(std::string& line, double payoff) {
  std::array<char, 400> digits;  // A double has at most 309 before its point, or 324 after it.
  const auto written = std::to_chars(digits.data(), digits.data() + digits.size(),
                                     payoff == 0 ? 0.0 : payoff, std::chars_format::fixed);
  line.append(digits.data(), written.ptr);
}

void append_leaf(std::string& line, const State& state, std::int64_t outcome) {
  const PerPlayer<double> payoffs = state.payoffs();
  line += fmt::format(R"(t "" {} "" {{ )", outcome);
  append_payoff(line, payoffs[0]);
  line += ", ";
  append_payoff(line, payoffs[1]);
  line += " }\n";
}

void append_decision(std::string& line, const State& state, Key infoset) {
  line += fmt::format(R"(p "" {} {})", state.player() + 1, infoset);
  append_label(line, state.infoset_name());
  line += " {";
  for (int a = 0; a < state.action_count(); ++a) append_label(line, state.action_label(a));
  line += " } 0\n";
}

}  // namespace

void write_efg(std::ostream& out, const Game& game, std::string_view title) {
  std::string line = "EFG 2 R";
  append_label(line, title);
  out << line << " { \"Player 1\" \"Player 2\" }\n\"\"\n\n";

  const auto state = game.start();
  PerPlayer<std::unordered_map<Key, Key>> numbers;
  const auto infoset_number = [&] {
    if (game.keys_are_numbers()) return state->infoset();
    auto& seen = numbers[state->player()];
    return seen.try_emplace(state->infoset(), seen.size() + 1).first->second;
  };
  std::int64_t leaves = 0;
  using Nothing = std::monostate;
  walk(*state, Nothing{}, [&](Nothing, int /*action*/) -> std::optional<Nothing> {
    line.clear();
    if (state->action_count() == 0) {
      append_leaf(line, *state, ++leaves);
    } else {
      append_decision(line, *state, infoset_number());
    }
    // Once the stream has failed, the rest of a large tree is not worth walking.
    return out << line ? std::optional(Nothing{}) : std::nullopt;
  });
}

}  // namespace efce
