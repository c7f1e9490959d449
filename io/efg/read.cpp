// Reads an .efg file in one pass, checking as it goes that the game is one that efce can take.
#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include <fmt/format.h>

#include "io/efg/efg.hpp"
#include "io/efg/header.hpp"
#include "io/efg/tree_builder.hpp"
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
        builder_(read_header(lexer_, GambitFormat::kEfg)),
        infoset_numbers_(kMaxPlayers, Numbering(text.size() / 8)),
        chance_numbers_(text.size() / 8),
        outcome_numbers_(text.size() / 8) {}

  GameTree parse(std::vector<std::string>* warnings) && {
    lexer_.optional_label();
    while (!builder_.is_complete()) read_node();
    if (!lexer_.at(Token::kEnd)) lexer_.expected("the end of the file, as the tree is complete");
    if (warnings != nullptr && scaled_nodes_ > 0) {
      warnings->push_back(
          first_scaled_ +
          (scaled_nodes_ > 1 ? fmt::format(", as are those of {} more", scaled_nodes_ - 1) : ""));
    }
    return std::move(builder_).finish();
  }

 private:
  using Move = TreeBuilder::Move;
  /// A node on the path: its line, and the outcomes down to it, added up.
  struct Parent {
    std::int64_t line = 0;
    Payoffs payoffs{};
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

  void read_node() {
    line_ = lexer_.line();
    parents_.resize(builder_.path().size());
    if (std::ssize(parents_) > limits::kDepth) {
      fail("the game is deeper than the limit of {} moves", limits::kDepth);
    }
    Payoffs payoffs = parents_.empty() ? Payoffs{} : parents_.back().payoffs;
    if (lexer_.accept_word("t")) {
      lexer_.optional_label();
      add_outcome(payoffs);
      builder_.add_leaf(std::span(payoffs).first(players().size()));
    } else if (const bool is_chance = lexer_.accept_word("c");
               is_chance || lexer_.accept_word("p")) {
      lexer_.optional_label();
      builder_.add_node(is_chance ? read_chance() : read_infoset());
      add_outcome(payoffs);
      parents_.push_back({line_, payoffs});
    } else if (parents_.empty()) {
      lexer_.expected("the first node (p, c or t)");
    } else {
      lexer_.expected(fmt::format("a node (p, c or t) for action {} of the node on line {}",
                                  builder_.path().back().action + 1, parents_.back().line));
    }
  }

  Index read_infoset() {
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
      check_recall(index, builder_.last_move(player));
      return index;
    }
    return index = add_infoset(number, player, name, lists_actions);
  }

  /// Adds an infoset whose actions are `labels_`, and returns its index.
  Index add_infoset(std::int64_t number, Player player, std::string_view name, bool lists_actions,
                    std::span<const double> probabilities = {}) {
    if (!lists_actions && lexer_.at(Token::kEnd)) lexer_.expected("a list of actions");
    const Index index =
        builder_.add_infoset(number, player, unescape_label(name), labels_, probabilities);
    if (labels_.empty()) fail("{} is new, but has no actions", infoset_text(tree_.infosets.back()));
    first_lines_.push_back(line_);
    return index;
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
    return index = add_infoset(number, kChancePlayer, name, lists_actions, probabilities_);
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
         infoset_text(infoset), first_lines_[index]);
  }

  /// Actions go by position. The same labels in another order suggest that the author means them
  /// to go by name, which would be another game.
  void check_actions(Index index) {
    const GameTree::Infoset& infoset = tree_.infosets[index];
    if (std::ssize(labels_) != infoset.actions) {
      fail("{} has {} actions here, but {} on line {}", infoset_text(infoset), labels_.size(),
           infoset.actions, first_lines_[index]);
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
         first_lines_[index]);
  }

  void check_recall(Index index, Move last_move) const {
    const Move at_first = builder_.move_before(index);
    if (last_move == at_first) return;
    const auto describe = [&](Move move) {
      if (move.infoset == kNone) return std::string("no move of their own");
      return fmt::format("action {} of infoset {}", move.action + 1,
                         tree_.infosets[move.infoset].number);
    };
    const GameTree::Infoset& infoset = tree_.infosets[index];
    fail("imperfect recall: player {} reaches infoset {} after {} here, but after {} on line {}",
         infoset.player + 1, infoset.number, describe(last_move), describe(at_first),
         first_lines_[index]);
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
  TreeBuilder builder_;
  const GameTree& tree_ = builder_.tree();
  std::vector<Parent> parents_;
  ByPlayer<Numbering> infoset_numbers_;
  Numbering chance_numbers_;
  /// The line of each infoset's first node.
  std::vector<std::int64_t> first_lines_;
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
