// Writes any game as an .efg file, one node to a line.
#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <unordered_map>
#include <utility>
#include <variant>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/efg.hpp"
#include "io/efg/labels.hpp"
#include "model/catalog.hpp"
#include "model/walk.hpp"

namespace efce {
namespace {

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

/// Gambit refuses two infosets of one player with the same name, unless it is empty.
class InfosetNames {
 public:
  std::string of(const std::string& name, Player player, Key infoset) {
    std::string written = portable_label(name);
    while (!written.empty() &&
           owners_[player].try_emplace(std::hash<std::string>()(written), infoset).first->second !=
               infoset)
      written += fmt::format(" #{}", infoset);
    return written;
  }

 private:
  /// By the hash of a name.
  PerPlayer<std::unordered_map<std::size_t, Key>> owners_;
};

/// Returns whether a label had to change.
bool append_decision(std::string& line, const State& state, Key infoset, InfosetNames& names) {
  std::vector<std::string> labels(state.action_count());
  for (std::size_t a = 0; a < labels.size(); ++a)
    labels[a] = state.action_label(static_cast<int>(a));
  const std::vector<std::string> written = portable_action_labels(labels);
  const std::string name = state.infoset_name();
  const std::string written_name = names.of(name, state.player(), infoset);
  line += fmt::format("p \"\" {} {} \"{}\" {{ \"{}\" }} 0\n", state.player() + 1, infoset,
                      written_name, fmt::join(written, "\" \""));
  return written != labels || written_name != name;
}

/// By key.
using Numbers = PerPlayer<std::unordered_map<Key, Key>>;

/// For a game whose keys are numbers.
Numbers choose_numbers(const Game& game, bool renumber, EfgRemarks& remarks) {
  const Catalog catalog = list_infosets(game);
  PerPlayer<std::vector<Key>> keys;
  for (const Player player : {0, 1}) {
    auto& own = keys[player];
    for (const CatalogInfoset& infoset : catalog[player]) own.push_back(infoset.key);
    if (own.empty()) continue;
    std::ranges::sort(own);
    renumber = renumber || own.front() == 0;
    remarks.has_gaps = remarks.has_gaps || own.front() != 1 || own.back() != own.size();
  }
  remarks.renumbered = renumber && std::exchange(remarks.has_gaps, false);
  Numbers numbers;
  for (const Player player : {0, 1}) {
    for (const Key key : keys[player])
      numbers[player].emplace(key, renumber ? numbers[player].size() + 1 : key);
  }
  return numbers;
}

}  // namespace

EfgRemarks write_efg(std::ostream& out, const Game& game, std::string_view title, bool renumber) {
  out << "EFG 2 R \"" << portable_label(title) << "\" { \"Player 1\" \"Player 2\" }\n\"\"\n\n";

  EfgRemarks remarks;
  Numbers numbers = game.keys_are_numbers() ? choose_numbers(game, renumber, remarks) : Numbers();
  const auto state = game.start();
  const auto infoset_number = [&] {
    auto& seen = numbers[mover_of(*state)];
    return seen.try_emplace(state->infoset(), seen.size() + 1).first->second;
  };
  InfosetNames names;
  std::string line;
  std::int64_t leaves = 0;
  using Nothing = std::monostate;
  walk(*state, Nothing{}, [&](Nothing, int /*action*/) -> std::optional<Nothing> {
    line.clear();
    if (state->action_count() == 0) {
      append_leaf(line, *state, ++leaves);
    } else if (append_decision(line, *state, infoset_number(), names)) {
      remarks.labels_changed = true;
    }
    // Once the stream has failed, the rest of a large tree is not worth walking.
    return out << line ? std::optional(Nothing{}) : std::nullopt;
  });
  return remarks;
}

}  // namespace efce
