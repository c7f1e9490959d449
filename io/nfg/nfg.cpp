#include "io/nfg/nfg.hpp"

#include <cmath>

#include <fmt/format.h>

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
using Payoffs = PerPlayer<double>;
using Token = EfgLexer::Token;

constexpr std::string_view kCommaHint = " (a comma separates numbers; it is never part of one)";

/// The cells of the matrix come with player 1's strategy changing fastest.
class NfgParser {
 public:
  NfgParser(std::string_view text, const std::filesystem::path& file) : lexer_(text, file) {}

  GameTree parse() && {
    read_header(lexer_, GambitFormat::kNfg);
    read_strategies();
    lexer_.optional_label();
    if (lexer_.accept(Token::kOpen)) {
      read_outcome_cells(read_outcomes());
    } else {
      read_payoff_cells();
    }
    if (!lexer_.at(Token::kEnd)) {
      lexer_.expected(fmt::format("the end of the file, as all {} by {} cells are filled{}",
                                  counts_[0], counts_[1], kCommaHint));
    }
    return build_tree();
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    refuse(lexer_.file(), lexer_.line(), cause);
  }

  [[nodiscard]] std::int64_t cell_count() const { return counts_[0] * counts_[1]; }

  /// Each player's strategies are a list of labels, or their number.
  void read_strategies() {
    if (!lexer_.accept(Token::kOpen)) lexer_.expected("the players' strategies, such as { 2 3 }");
    for (const Player player : {0, 1}) {
      const std::int64_t line = lexer_.line();
      if (lexer_.read_labels(labels_[player], "a strategy's label")) {
        counts_[player] = std::ssize(labels_[player]);
      } else {
        counts_[player] = read_whole(fmt::format("the strategies of player {}", player + 1));
      }
      if (counts_[player] == 0)
        refuse(lexer_.file(), line, fmt::format("player {} has no strategy", player + 1));
    }
    if (counts_[0] > limits::kRegionNodes / counts_[1])
      fail(fmt::format("the matrix has more than the limit of {} cells", limits::kRegionNodes));
    if (!lexer_.accept(Token::kClose)) lexer_.expected("'}' after the strategies of two players");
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
    return fmt::format("row {}, column {} of the {} by {} matrix",
                       std::ssize(cells_) % counts_[0] + 1, std::ssize(cells_) / counts_[0] + 1,
                       counts_[0], counts_[1]);
  }

  void read_payoff_cells() {
    while (std::ssize(cells_) < cell_count()) {
      Payoffs payoffs{};
      for (const Player player : {0, 1}) {
        const auto payoff = accept_payoff();
        if (!payoff) {
          lexer_.expected(fmt::format("player {}'s payoff (such as 2, -0.5 or 1/3) in {}",
                                      player + 1, next_cell_text()));
        }
        payoffs[player] = *payoff;
      }
      cells_.push_back(payoffs);
    }
  }

  /// Reads the outcomes' payoffs, by number. Outcome 0 is none, which pays nothing.
  std::vector<Payoffs> read_outcomes() {
    std::vector<Payoffs> outcomes(1);
    while (lexer_.accept(Token::kOpen)) {
      lexer_.optional_label();
      std::vector<double> payoffs;
      while (const auto payoff = accept_payoff()) payoffs.push_back(*payoff);
      if (!lexer_.at(Token::kClose)) lexer_.expected("a payoff (such as 2, -0.5 or 1/3) or '}'");
      if (payoffs.size() != 2) {
        fail(fmt::format("an outcome needs 2 payoffs, but this one has {}{}", payoffs.size(),
                         payoffs.size() > 2 ? kCommaHint : ""));
      }
      lexer_.advance();
      outcomes.push_back({payoffs[0], payoffs[1]});
    }
    if (!lexer_.accept(Token::kClose))
      lexer_.expected(R"(an outcome, such as { "name" 2, 7 }, or '}')");
    return outcomes;
  }

  void read_outcome_cells(const std::vector<Payoffs>& outcomes) {
    while (std::ssize(cells_) < cell_count()) {
      const std::int64_t line = lexer_.line();
      const std::int64_t number = read_whole("the number of the outcome in " + next_cell_text());
      if (number >= std::ssize(outcomes)) {
        refuse(
            lexer_.file(), line,
            fmt::format("there is no outcome {}: the file lists {}", number, outcomes.size() - 1));
      }
      cells_.push_back(outcomes[number]);
    }
  }

  GameTree build_tree() {
    GameTree tree;
    for (const Player player : {0, 1}) {
      tree.infosets.push_back(
          {1, player, static_cast<int>(counts_[player]), tree.add_label(""), 0});
      // Gambit, too, names strategies by their numbers.
      for (const auto strategy : indices(counts_[player]))
        tree.add_label(labels_[player].empty() ? std::to_string(strategy + 1)
                                               : labels_[player][strategy]);
    }
    const auto rows = static_cast<Index>(counts_[0]);
    const auto columns = static_cast<Index>(counts_[1]);
    tree.nodes.push_back({0, 1});
    for (const Index row : indices(rows)) tree.nodes.push_back({1, 1 + rows + row * columns});
    for (const Index row : indices(rows)) {
      for (const Index column : indices(columns))
        tree.nodes.push_back({GameTree::kNone, row + column * rows});
    }
    tree.payoffs = std::move(cells_);
    return tree;
  }

  EfgLexer lexer_;
  /// The strategies' labels. A player whose strategies are only counted has none.
  PerPlayer<std::vector<std::string>> labels_;
  PerPlayer<std::int64_t> counts_{};
  std::vector<Payoffs> cells_;
};

}  // namespace

std::unique_ptr<Game> read_nfg(const std::filesystem::path& file) {
  return parse_nfg(read_text(file, limits::kGameBytes), file);
}

std::unique_ptr<Game> parse_nfg(std::string_view text, const std::filesystem::path& file) {
  return make_tree_game(NfgParser(text, file).parse());
}

}  // namespace efce
