#include "io/nfg/nfg.hpp"

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/index.hpp"
#include "io/efg/header.hpp"
#include "io/efg/tree.hpp"
#include "io/text/decode.hpp"
#include "io/text/limits.hpp"
#include "io/text/message.hpp"
#include "io/text/number.hpp"
#include "model/size/limits.hpp"

namespace efce {
namespace {

using Index = GameTree::Index;
using Token = EfgLexer::Token;

constexpr std::string_view kCommaHint = " (a comma separates numbers; it is never part of one)";

/// The cells of the matrix come with player 1's strategy changing fastest.
class NfgParser {
 public:
  NfgParser(std::string_view text, const std::filesystem::path& file) : lexer_(text, file) {}

  GameTree parse() && {
    tree_.player_names = read_header(lexer_, GambitFormat::kNfg);
    read_strategies();
    lexer_.optional_label();
    if (lexer_.accept(Token::kOpen)) {
      read_outcome_cells(read_outcomes());
    } else {
      read_payoff_cells();
    }
    if (!lexer_.at(Token::kEnd)) {
      lexer_.expected(fmt::format("the end of the file, as all {} cells are filled{}",
                                  fmt::join(counts_, " by "), kCommaHint));
    }
    build_tree();
    return std::move(tree_);
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    refuse(lexer_.file(), lexer_.line(), cause);
  }

  [[nodiscard]] Range<Player> players() const { return tree_.players(); }
  [[nodiscard]] std::int64_t cells_read() const {
    return std::ssize(tree_.payoffs) / players().size();
  }

  /// Each player's strategies are a list of labels, or their number.
  void read_strategies() {
    if (!lexer_.accept(Token::kOpen)) lexer_.expected("the players' strategies, such as { 2 3 }");
    labels_.resize(players().size());
    counts_.resize(players().size());
    for (const Player player : players()) {
      const std::int64_t line = lexer_.line();
      if (lexer_.read_labels(labels_[player], "a strategy's label")) {
        counts_[player] = std::ssize(labels_[player]);
      } else {
        counts_[player] = read_whole(fmt::format("the strategies of player {}", player + 1));
      }
      if (counts_[player] == 0)
        refuse(lexer_.file(), line, fmt::format("player {} has no strategy", player + 1));
      if (counts_[player] > limits::kRegionNodes / cell_count_)
        fail(fmt::format("the matrix has more than the limit of {} cells", limits::kRegionNodes));
      cell_count_ *= counts_[player];
    }
    if (!lexer_.accept(Token::kClose))
      lexer_.expected(
          fmt::format("'}}' after the strategies of player {}, who is the last", players().size()));
  }

  std::int64_t read_whole(std::string_view what) {
    const auto number = parse_whole(lexer_.text());
    if (!lexer_.at(Token::kWord) || !number || *number < 0) lexer_.expected(what);
    lexer_.advance();
    return *number;
  }

  /// Reads a payoff. If no number is there, it reads nothing and returns nothing.
  std::optional<double> accept_payoff() {
    const auto payoff = lexer_.at(Token::kWord) ? parse_rational(lexer_.text()) : std::nullopt;
    if (!payoff) return {};
    if (!(std::abs(*payoff) <= limits::kPayoff)) {
      fail(fmt::format("the payoff {} is larger than the limit of {:g}", excerpt(lexer_.text()),
                       limits::kPayoff));
    }
    lexer_.advance();
    return *payoff + 0.0;
  }

  [[nodiscard]] std::string next_cell_text() const {
    ByPlayer<std::int64_t> strategies;
    for (std::int64_t rest = cells_read(); const std::int64_t count : counts_) {
      strategies.push_back(rest % count + 1);
      rest /= count;
    }
    const std::string cell = strategies.size() == 2
                                 ? fmt::format("row {}, column {}", strategies[0], strategies[1])
                                 : fmt::format("cell ({})", fmt::join(strategies, ", "));
    return fmt::format("{} of the {} matrix", cell, fmt::join(counts_, " by "));
  }

  void read_payoff_cells() {
    while (cells_read() < cell_count_) {
      for (const Player player : players()) {
        const auto payoff = accept_payoff();
        if (!payoff) {
          lexer_.expected(fmt::format("player {}'s payoff (such as 2, -0.5 or 1/3) in {}",
                                      player + 1, next_cell_text()));
        }
        tree_.payoffs.push_back(*payoff);
      }
    }
  }

  /// Reads the outcomes' payoffs, end to end. Outcome 0 is none, which pays nothing.
  std::vector<double> read_outcomes() {
    std::vector<double> outcomes(players().size());
    while (lexer_.accept(Token::kOpen)) {
      lexer_.optional_label();
      std::vector<double> payoffs;
      while (const auto payoff = accept_payoff()) payoffs.push_back(*payoff);
      if (!lexer_.at(Token::kClose)) lexer_.expected("a payoff (such as 2, -0.5 or 1/3) or '}'");
      if (payoffs.size() != players().size()) {
        fail(fmt::format("an outcome needs {} payoff{}, but this one has {}{}", players().size(),
                         players().size() == 1 ? "" : "s", payoffs.size(),
                         payoffs.size() > players().size() ? kCommaHint : ""));
      }
      lexer_.advance();
      outcomes.insert(outcomes.end(), payoffs.begin(), payoffs.end());
    }
    if (!lexer_.accept(Token::kClose))
      lexer_.expected(R"(an outcome, such as { "name" 2, 7 }, or '}')");
    return outcomes;
  }

  void read_outcome_cells(const std::vector<double>& outcomes) {
    const std::int64_t count = std::ssize(outcomes) / players().size();
    while (cells_read() < cell_count_) {
      const std::int64_t line = lexer_.line();
      const std::int64_t number = read_whole("the number of the outcome in " + next_cell_text());
      if (number >= count) {
        refuse(lexer_.file(), line,
               fmt::format("there is no outcome {}: the file lists {}", number, count - 1));
      }
      for (const Player player : players())
        tree_.payoffs.push_back(outcomes[number * players().size() + player]);
    }
  }

  void build_tree() {
    for (const Player player : players()) {
      tree_.infosets.push_back(
          {1, player, static_cast<int>(counts_[player]), tree_.add_label(""), 0});
      // Gambit, too, names strategies by their numbers.
      for (const auto strategy : indices(counts_[player]))
        tree_.add_label(labels_[player].empty() ? std::to_string(strategy + 1)
                                                : labels_[player][strategy]);
    }
    // Each level's nodes follow those of the level above. Until its children are made, a node holds
    // the place of its first cell.
    tree_.nodes.push_back({GameTree::kNone, 0});
    std::size_t node = 0;
    Index stride = 1;
    for (const Player player : players()) {
      for (const std::size_t level_end = tree_.nodes.size(); node < level_end; ++node) {
        const Index cell = tree_.nodes[node].first;
        tree_.nodes[node] = {static_cast<Index>(player), indices(tree_.nodes.size()).last};
        for (const Index strategy : indices(counts_[player]))
          tree_.nodes.push_back({GameTree::kNone, cell + strategy * stride});
      }
      stride *= counts_[player];
    }
  }

  EfgLexer lexer_;
  /// The strategies' labels. A player whose strategies are only counted has none.
  ByPlayer<std::vector<std::string>> labels_;
  ByPlayer<std::int64_t> counts_;
  std::int64_t cell_count_ = 1;
  GameTree tree_;
};

}  // namespace

std::unique_ptr<Game> read_nfg(const std::filesystem::path& file) {
  return parse_nfg(read_text(file, limits::kGameBytes), file);
}

std::unique_ptr<Game> parse_nfg(std::string_view text, const std::filesystem::path& file) {
  return make_tree_game(NfgParser(text, file).parse());
}

}  // namespace efce
