// Writes any game as an .efg file, one node to a line.
#include <algorithm>
#include <optional>
#include <unordered_map>
#include <utility>
#include <variant>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/efg/efg.hpp"
#include "io/efg/labels.hpp"
#include "io/efg/numbers.hpp"
#include "io/efg/tree.hpp"
#include "model/game/catalog.hpp"
#include "model/game/chance.hpp"
#include "model/game/walk.hpp"

namespace efce {
namespace {

void append_leaf(std::string& line, const State& state, Range<Player> players,
                 std::int64_t outcome) {
  const Payoffs payoffs = payoffs_of(state);
  line += fmt::format(R"(t "" {} "" {{)", outcome);
  for (const Player player : players) {
    limits::check_payoff(payoffs[player]);
    line += (player == 0 ? " " : ", ") + plain_decimal(payoffs[player]);
  }
  line += " }\n";
}

std::vector<std::string> action_labels(const State& state) {
  std::vector<std::string> labels(state.action_count());
  for (std::size_t a = 0; a < labels.size(); ++a)
    labels[a] = state.action_label(static_cast<int>(a));
  return labels;
}

std::string decision_line(Player player, Key infoset, const std::string& name,
                          const std::vector<std::string>& labels) {
  return fmt::format("p \"\" {} {} \"{}\" {{ \"{}\" }} 0\n", player + 1, infoset, name,
                     fmt::join(labels, "\" \""));
}

std::string chance_line(Key infoset, const std::vector<std::string>& labels,
                        const std::vector<std::string>& probabilities) {
  std::string line = fmt::format(R"(c "" {} "" {{)", infoset);
  for (std::size_t a = 0; a < labels.size(); ++a)
    line += fmt::format(" \"{}\" {}", labels[a], probabilities[a]);
  return line + " } 0\n";
}

std::string escaped(std::string_view label) {
  std::string text;
  for (const char c : label) {
    if (c == '"' || c == '\\') text += '\\';
    text += c;
  }
  return text;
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
  /// The infoset that has each name, by the name's hash.
  BySeat<std::unordered_map<std::size_t, Key>> owners_;
};

/// Appends a node that is no leaf to `line`. Returns whether a label had to change.
bool append_move(std::string& line, const State& state, Key infoset, InfosetNames& names) {
  const std::vector<std::string> labels = action_labels(state);
  const std::vector<std::string> written = portable_action_labels(labels);
  if (state.player() == kChancePlayer) {
    line += chance_line(infoset, written, portable_probabilities(outcome_probabilities(state)));
    return written != labels;
  }
  const std::string name = state.infoset_name();
  const std::string written_name = names.of(name, state.player(), infoset);
  line += decision_line(state.player(), infoset, written_name, written);
  return written != labels || written_name != name;
}

/// Each infoset's number in the file, by its key.
using Numbers = BySeat<std::unordered_map<Key, Key>>;

/// Numbers the infosets of a game whose keys are numbers.
Numbers choose_numbers(const Game& game, bool renumber, EfgRemarks& remarks) {
  const Catalog catalog = list_infosets(game);
  ByPlayer<std::vector<Key>> keys(catalog.size());
  for (const Player player : players_of(catalog)) {
    auto& own = keys[player];
    for (const CatalogInfoset& infoset : catalog[player]) own.push_back(infoset.key);
    if (own.empty()) continue;
    std::ranges::sort(own);
    renumber = renumber || own.front() == 0;
    remarks.has_gaps = remarks.has_gaps || own.front() != 1 || own.back() != own.size();
  }
  remarks.renumbered = renumber && std::exchange(remarks.has_gaps, false);
  Numbers numbers;
  for (const Player player : players_of(catalog)) {
    for (const Key key : keys[player])
      numbers[player].emplace(key, renumber ? numbers[player].size() + 1 : key);
  }
  return numbers;
}

/// Calls `append(line, state, number, is_new)` for each node but the leaves. An infoset that
/// `numbers` lacks is new and gets its player's next number, and each chance node has a number of
/// its own.
template <typename Append>
void write_tree(std::ostream& out, const Game& game, std::string_view title,
                const ByPlayer<std::string>& names, Numbers numbers, const Append& append) {
  const Range<Player> players = players_of(names);
  out << fmt::format("EFG 2 R \"{}\" {{ \"{}\" }}\n\"\"\n\n", title, fmt::join(names, "\" \""));
  const auto state = game.start();
  std::string line;
  std::int64_t leaves = 0;
  Key chance_nodes = 0;
  using Nothing = std::monostate;
  walk(*state, Nothing{}, [&](Nothing, int /*action*/) -> std::optional<Nothing> {
    line.clear();
    if (action_count_of(*state) == 0) {
      append_leaf(line, *state, players, ++leaves);
    } else if (mover_of(*state, players) == kChancePlayer) {
      append(line, *state, ++chance_nodes, true);
    } else {
      auto& seen = numbers[state->player()];
      const auto [found, is_new] = seen.try_emplace(state->infoset(), seen.size() + 1);
      append(line, *state, found->second, is_new);
    }
    // Once the stream has failed, the rest of a large tree is not worth walking.
    return out << line ? std::optional(Nothing{}) : std::nullopt;
  });
}

}  // namespace

EfgRemarks write_efg(std::ostream& out, const Game& game, std::string_view title, bool renumber) {
  EfgRemarks remarks;
  Numbers numbers = game.keys_are_numbers() ? choose_numbers(game, renumber, remarks) : Numbers();
  InfosetNames names;
  write_tree(out, game, portable_label(title), portable_action_labels(player_names(game)),
             std::move(numbers),
             [&](std::string& line, const State& state, Key infoset, bool /*is_new*/) {
               if (append_move(line, state, infoset, names)) remarks.labels_changed = true;
             });
  return remarks;
}

void write_exact_efg(std::ostream& out, const Game& game) {
  ByPlayer<std::string> names = player_names(game);
  for (std::string& name : names) name = escaped(name);
  const auto append = [&](std::string& line, const State& state, Key infoset, bool is_new) {
    const Player player = state.player();
    if (player != kChancePlayer && game.keys_are_numbers()) infoset = state.infoset();
    if (!is_new) {
      line += fmt::format("p \"\" {} {} 0\n", player + 1, infoset);
      return;
    }
    std::vector<std::string> labels = action_labels(state);
    for (std::string& label : labels) label = escaped(label);
    if (player == kChancePlayer) {
      std::vector<std::string> probabilities;
      std::ranges::transform(outcome_probabilities(state), std::back_inserter(probabilities),
                             plain_decimal);
      line += chance_line(infoset, labels, probabilities);
      return;
    }
    line += decision_line(player, infoset, escaped(state.infoset_name()), labels);
  };
  write_tree(out, game, escaped(title_of(game)), names, {}, append);
}

}  // namespace efce
