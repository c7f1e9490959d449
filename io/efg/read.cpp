// Reads an .efg file in one pass, checking as it goes that the game is one that efce can take.
#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include <fmt/format.h>

#include "io/efg/efg.hpp"
#include "io/efg/header.hpp"
#include "io/efg/tree.hpp"
#include "io/text/decode.hpp"
#include "io/text/limits.hpp"
#include "io/text/message.hpp"
#include "io/text/number.hpp"
#include "model/game/chance.hpp"
#include "model/size/limits.hpp"

namespace efce {
namespace {

using Index = GameTree::Index;
using Token = EfgLexer::Token;
constexpr Index kNone = GameTree::kNone;

/// Indices by the numbers that a file chooses. These mostly count up from 1 and so index an array,
/// but any number will do.
class Numbering {
 public:
  explicit Numbering(std::size_t dense_below) : dense_below_(dense_below) {}

  /// The index for a number, which is `kNone` if the number is new.
  Index& operator[](std::size_t number) {
    if (number >= dense_below_) return sparse_.try_emplace(number, kNone).first->second;
    if (number >= dense_.size()) dense_.resize(number + 1, kNone);
    return dense_[number];
  }

 private:
  std::size_t dense_below_;
  std::vector<Index> dense_;
  std::map<std::size_t, Index> sparse_;
};

std::string infoset_text(const GameTree::Infoset& infoset) {
  return infoset.player == kChancePlayer
             ? fmt::format("infoset {} of chance", infoset.number)
             : fmt::format("infoset {} of player {}", infoset.number, infoset.player + 1);
}

class Parser {
 public:
  Parser(std::string_view text, const std::filesystem::path& file)
      : file_(file),
        lexer_(text, file),
        infoset_numbers_(kMaxPlayers, Numbering(text.size() / 8)),
        chance_numbers_(text.size() / 8),
        outcome_numbers_(text.size() / 8) {}

  GameTree parse(std::vector<std::string>* warnings) && {
    tree_.player_names = read_header(lexer_, GambitFormat::kEfg);
    lexer_.optional_label();
    tree_.nodes.resize(1);
    read_node(0, {});
    while (!path_.empty()) {
      Parent& parent = path_.back();
      const GameTree::Infoset& infoset = tree_.infosets[parent.node.infoset];
      if (parent.children_read == infoset.actions) {
        path_.pop_back();
        continue;
      }
      const int action = parent.children_read++;
      History history = parent.history;
      if (infoset.player != kChancePlayer)
        history.last_move[infoset.player] = {parent.node.infoset, action};
      read_node(parent.node.first + action, history);
    }
    if (!lexer_.at(Token::kEnd)) lexer_.expected("the end of the file, as the tree is complete");
    if (warnings != nullptr && scaled_nodes_ > 0) {
      warnings->push_back(
          first_scaled_ +
          (scaled_nodes_ > 1 ? fmt::format(", as are those of {} more", scaled_nodes_ - 1) : ""));
    }
    return std::move(tree_);
  }

 private:
  struct Move {
    Index infoset = kNone;
    int action = 0;
    bool operator==(const Move&) const = default;
  };
  /// What a node inherits from the path to it.
  struct History {
    BySeat<Move> last_move;
    Payoffs payoffs{};
  };
  struct Parent {
    GameTree::Node node;
    History history;
    std::int64_t line;
    int children_read = 0;
  };
  struct FirstVisit {
    Move last_move;
    std::int64_t line;
  };

  template <typename... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> cause, Args&&... args) const {
    refuse(file_, line_, fmt::format(cause, std::forward<Args>(args)...));
  }

  [[nodiscard]] Range<Player> players() const { return tree_.players(); }

  std::int64_t read_number(std::string_view what) {
    const auto number = parse_integer(lexer_.text());
    if (!lexer_.at(Token::kWord) || !number || *number < 0) lexer_.expected(what);
    lexer_.advance();
    return *number;
  }

  void read_node(Index index, History history) {
    line_ = lexer_.line();
    if (std::ssize(path_) > limits::kDepth) {
      fail("the game is deeper than the limit of {} moves", limits::kDepth);
    }
    if (lexer_.accept_word("t")) {
      lexer_.optional_label();
      add_outcome(history.payoffs);
      tree_.nodes[index] = {kNone, static_cast<Index>(tree_.payoffs.size() / players().size())};
      for (const Player player : players()) tree_.payoffs.push_back(history.payoffs[player]);
    } else if (const bool is_chance = lexer_.accept_word("c");
               is_chance || lexer_.accept_word("p")) {
      lexer_.optional_label();
      const Index infoset = is_chance ? read_chance() : read_infoset(history);
      add_outcome(history.payoffs);
      tree_.nodes[index] = {infoset, static_cast<Index>(tree_.nodes.size())};
      tree_.nodes.resize(tree_.nodes.size() + tree_.infosets[infoset].actions);
      path_.push_back({tree_.nodes[index], history, line_});
    } else if (path_.empty()) {
      lexer_.expected("the first node (p, c or t)");
    } else {
      lexer_.expected(fmt::format("a node (p, c or t) for action {} of the node on line {}",
                                  path_.back().children_read, path_.back().line));
    }
  }

  Index read_infoset(const History& history) {
    const std::int64_t player_number = read_number("a player's number");
    if (player_number < 1 || player_number > players().size()) {
      fail("there is no player {}: a player's number is {}", player_number,
           players_text(players().size()));
    }
    const auto player = static_cast<Player>(player_number - 1);
    const std::int64_t number = read_number("an infoset's number");
    const std::string_view name = lexer_.optional_label();
    const bool lists_actions = lexer_.read_labels(labels_, "an action's label");

    Index& index = infoset_numbers_[player][number];
    if (index != kNone) {
      if (lists_actions) check_actions(index);
      check_recall(index, history.last_move[player]);
      return index;
    }
    return index = add_infoset(number, player, name, lists_actions, history.last_move[player]);
  }

  /// Adds an infoset whose actions are `labels_`, and returns its index.
  Index add_infoset(std::int64_t number, Player player, std::string_view name, bool lists_actions,
                    Move last_move) {
    if (!lists_actions && lexer_.at(Token::kEnd)) lexer_.expected("a list of actions");
    tree_.infosets.push_back({number, player, static_cast<int>(labels_.size()),
                              tree_.add_label(unescape_label(name)),
                              static_cast<Index>(tree_.probabilities.size())});
    if (labels_.empty()) fail("{} is new, but has no actions", infoset_text(tree_.infosets.back()));
    for (const std::string& label : labels_) tree_.add_label(label);
    first_visits_.push_back({last_move, line_});
    return static_cast<Index>(tree_.infosets.size() - 1);
  }

  /// Reads `{ "a" 1/3 "b" 2/3 }` into `labels_` and `probabilities_`. Returns false if no list is
  /// there.
  bool read_chance_moves() {
    labels_.clear();
    probabilities_.clear();
    if (!lexer_.accept(Token::kOpen)) return false;
    while (lexer_.at(Token::kLabel)) {
      labels_.push_back(unescape_label(lexer_.optional_label()));
      const auto probability = parse_rational(lexer_.text());
      if (!lexer_.at(Token::kWord) || !probability)
        lexer_.expected("a probability (a number such as 0.25 or 1/3)");
      if (*probability < 0) fail("the probability {} is negative", excerpt(lexer_.text()));
      probabilities_.push_back(*probability + 0.0);
      lexer_.advance();
    }
    if (lexer_.accept(Token::kClose)) return true;
    lexer_.expected(lexer_.at(Token::kWord) && parse_integer(lexer_.text()) && !labels_.empty()
                        ? "a label in quotes or '}' (a comma is never a decimal mark)"
                        : "a label in quotes and its probability, or '}'");
  }

  void scale_probabilities() {
    const double sum = scale_outcomes(probabilities_);
    const auto finding = [&] {
      return fmt::format("the probabilities of a chance node sum to {:.10g}", sum);
    };
    if (!(std::abs(sum - 1) <= limits::kScaledWithin)) fail("{}, not 1", finding());
    if (std::abs(sum - 1) > limits::kSilentWithin && scaled_nodes_++ == 0) {
      first_scaled_ =
          fmt::format("{}: {} and are scaled to sum to 1", place_in(file_, line_), finding());
    }
  }

  Index read_chance() {
    const std::int64_t number = read_number("an infoset's number");
    const std::string_view name = lexer_.optional_label();
    const bool lists_actions = read_chance_moves();
    if (!labels_.empty()) scale_probabilities();

    Index& index = chance_numbers_[number];
    if (index != kNone) {
      if (lists_actions) {
        check_actions(index);
        check_probabilities(index);
      }
      return index;
    }
    index = add_infoset(number, kChancePlayer, name, lists_actions, {});
    tree_.probabilities.insert(tree_.probabilities.end(), probabilities_.begin(),
                               probabilities_.end());
    return index;
  }

  /// Gambit would take the first list and OpenSpiel each node's own, so neither can be assumed.
  void check_probabilities(Index index) const {
    const GameTree::Infoset& infoset = tree_.infosets[index];
    if (std::equal(probabilities_.begin(), probabilities_.end(),
                   tree_.probabilities.begin() + infoset.first_outcome,
                   [](double one, double other) {
                     return std::abs(one - other) <= limits::kSilentWithin;
                   }))
      return;
    fail("{} has other probabilities here than on line {}: give this node a number of its own",
         infoset_text(infoset), first_visits_[index].line);
  }

  /// Actions go by position. The same labels in another order suggest that the author means them
  /// to go by name, which would be another game.
  void check_actions(Index index) {
    const GameTree::Infoset& infoset = tree_.infosets[index];
    if (std::ssize(labels_) != infoset.actions) {
      fail("{} has {} actions here, but {} on line {}", infoset_text(infoset), labels_.size(),
           infoset.actions, first_visits_[index].line);
    }
    first_labels_.clear();
    for (int a = 0; a < infoset.actions; ++a) {
      first_labels_.push_back(tree_.label(infoset.name + 1 + a));
    }
    if (std::ranges::equal(labels_, first_labels_)) return;
    std::ranges::sort(labels_);
    std::ranges::sort(first_labels_);
    if (!std::ranges::equal(labels_, first_labels_)) return;
    fail("{} lists its actions in another order than on line {}", infoset_text(infoset),
         first_visits_[index].line);
  }

  /// By induction, a player recalls every own move if each infoset follows one last own move.
  void check_recall(Index index, Move last_move) const {
    const FirstVisit& first = first_visits_[index];
    if (last_move == first.last_move) return;
    const auto describe = [&](Move move) {
      if (move.infoset == kNone) return std::string("no move of their own");
      return fmt::format("action {} of infoset {}", move.action + 1,
                         tree_.infosets[move.infoset].number);
    };
    const GameTree::Infoset& infoset = tree_.infosets[index];
    fail("imperfect recall: player {} reaches infoset {} after {} here, but after {} on line {}",
         infoset.player + 1, infoset.number, describe(last_move), describe(first.last_move),
         first.line);
  }

  std::optional<Payoffs> read_payoffs() {
    if (!lexer_.accept(Token::kOpen)) return std::nullopt;
    Payoffs payoffs{};
    std::size_t count = 0;
    for (; !lexer_.accept(Token::kClose); ++count) {
      const auto payoff = parse_rational(lexer_.text());
      if (!lexer_.at(Token::kWord) || !payoff) {
        lexer_.expected("a payoff (a finite number such as 2, -0.5 or 1/3) or '}'");
      }
      if (count < payoffs.size()) payoffs[count] = *payoff;
      lexer_.advance();
    }
    if (count != players().size()) {
      fail("an outcome needs {} payoff{}, but this one has {}{}", players().size(),
           players().size() == 1 ? "" : "s", count,
           count > players().size() ? " (a comma separates payoffs; it is never a decimal mark)"
                                    : "");
    }
    return payoffs;
  }

  void add_outcome(Payoffs& sums) {
    const std::int64_t number = read_number("an outcome's number");
    lexer_.optional_label();
    const std::optional<Payoffs> given = read_payoffs();
    if (number == 0) {
      if (given && *given != Payoffs{})
        fail("outcome 0 means no outcome, so it cannot have payoffs");
      return;
    }
    Index& index = outcome_numbers_[number];
    if (index == kNone) {
      if (!given && lexer_.at(Token::kEnd)) lexer_.expected("a list of payoffs");
      if (!given) fail("outcome {} is new, but has no payoffs", number);
      index = static_cast<Index>(outcome_lines_.size());
      outcome_lines_.push_back(line_);
      for (const Player player : players()) outcome_payoffs_.push_back((*given)[player]);
    }
    const auto payoffs = std::span(outcome_payoffs_)
                             .subspan(std::size_t{index} * players().size(), players().size());
    if (given && !std::equal(payoffs.begin(), payoffs.end(), given->begin())) {
      fail("outcome {} has other payoffs here than on line {}", number, outcome_lines_[index]);
    }
    for (const Player player : players()) {
      sums[player] += payoffs[player];
      if (std::abs(sums[player]) > limits::kPayoff) {
        fail("player {}'s payoff is larger than the limit of {:g}", player + 1, limits::kPayoff);
      }
    }
  }

  const std::filesystem::path& file_;
  EfgLexer lexer_;
  /// Where the node that is being read starts.
  std::int64_t line_ = 1;
  GameTree tree_;
  std::vector<Parent> path_;
  ByPlayer<Numbering> infoset_numbers_;
  Numbering chance_numbers_;
  std::vector<FirstVisit> first_visits_;
  Numbering outcome_numbers_;
  /// Each outcome's first line, and the outcomes' payoffs end to end.
  std::vector<std::int64_t> outcome_lines_;
  std::vector<double> outcome_payoffs_;
  /// The chance nodes whose probabilities were scaled, and the warning about the first.
  std::int64_t scaled_nodes_ = 0;
  std::string first_scaled_;
  // These buffers are kept between nodes to save allocations.
  std::vector<std::string> labels_;
  std::vector<double> probabilities_;
  std::vector<std::string_view> first_labels_;
};

}  // namespace

std::unique_ptr<Game> read_efg(const std::filesystem::path& file,
                               std::vector<std::string>* warnings) {
  return parse_efg(read_text(file, limits::kGameBytes), file, warnings);
}

std::unique_ptr<Game> parse_efg(std::string_view text, const std::filesystem::path& file,
                                std::vector<std::string>* warnings) {
  return make_tree_game(Parser(text, file).parse(warnings));
}

}  // namespace efce
