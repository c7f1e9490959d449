// Behaviour strategies in CSV files: one row for each action of each infoset.
#include <cmath>
#include <map>

#include <fmt/format.h>

#include "base/normalise.hpp"
#include "io/csv/blueprints.hpp"
#include "io/csv/reader.hpp"
#include "io/text/decode.hpp"
#include "io/text/limits.hpp"
#include "io/text/message.hpp"
#include "io/text/number.hpp"

namespace efce {
namespace {

enum Column { kPlayer, kInfoset, kAction, kProbability };

/// Scaling by less would only disturb the last digits of a table that is already right.
constexpr double kRounding = 1e-14;

/// What the file says of one infoset.
struct Listing {
  const CatalogInfoset* infoset = nullptr;
  std::int64_t first_line = 0;
  std::vector<double> probabilities;
  /// Each action's line, or 0.
  std::vector<std::int64_t> lines;
  /// The actions that have each label. The map is filled when it is first needed.
  std::multimap<std::string_view, int> actions_by_label;
  /// Whether the player's own moves lead here.
  bool reached = false;
};

/// One warning for many places: the first is spelt out, and the others are counted.
struct Warning {
  std::string first;
  std::int64_t count = 0;

  void report(std::vector<std::string>& warnings) const {
    if (count == 0) return;
    warnings.push_back(count == 1 ? first
                                  : fmt::format("{} (and {} more like it)", first, count - 1));
  }
};

std::string name_of(Player player, const CatalogInfoset& infoset) {
  return fmt::format("infoset {}{} of player {}", infoset.number,
                     infoset.name.empty() ? "" : " " + excerpt(infoset.name), player + 1);
}

class BehaviourReader {
 public:
  BehaviourReader(std::string_view text, const std::filesystem::path& file, const Catalog& catalog)
      : csv_(text, file, {"player", "infoset", "action", "probability"}),
        file_(file),
        catalog_(catalog),
        shows_labels_(csv_.has_column("action_label")),
        listings_(catalog.size()) {
    for (const Player player : players_of(catalog_)) {
      for (const auto& infoset : catalog[player])
        listings_[player][infoset.number].infoset = &infoset;
    }
  }

  Behaviour read(std::vector<std::string>& warnings) && {
    while (csv_.next_row()) read_row();
    Behaviour behaviour(catalog_.size());
    for (const Player player : players_of(catalog_)) {
      for (const CatalogInfoset& infoset : catalog_[player]) {
        Listing& listing = listings_[player].at(infoset.number);
        listing.reached = is_played(player, infoset.parent);
        if (listing.first_line != 0) {
          scale(player, listing);
          behaviour[player][infoset.number] = listing.probabilities;
        } else if (listing.reached) {
          refuse_missing(player, infoset);
        }
      }
    }
    scaled_.report(warnings);
    numeric_labels_.report(warnings);
    return behaviour;
  }

 private:
  void read_row() {
    const std::int64_t player_number = csv_.whole(kPlayer);
    if (player_number < 1 || player_number > std::ssize(catalog_))
      csv_.fail(
          fmt::format("player must be {}, not {}", players_text(catalog_.size()), player_number));
    const auto player = static_cast<Player>(player_number - 1);
    const auto found = listings_[player].find(csv_.whole(kInfoset));
    if (found == listings_[player].end()) {
      csv_.fail(fmt::format("player {} has no infoset {}", player_number, csv_.whole(kInfoset)));
    }
    Listing& listing = found->second;
    if (listing.first_line == 0) {
      listing.first_line = csv_.line();
      listing.probabilities.resize(listing.infoset->action_labels.size());
      listing.lines.resize(listing.probabilities.size());
    }
    const int action = read_action(player, listing);
    if (listing.lines[action] != 0) {
      csv_.fail(fmt::format("action {} of {} is repeated from line {}", action + 1,
                            name_of(player, *listing.infoset), listing.lines[action]));
    }
    const double probability = csv_.number(kProbability);
    if (probability < 0) csv_.fail(fmt::format("the probability {} is negative", probability));
    listing.lines[action] = csv_.line();
    listing.probabilities[action] = std::abs(probability);  // never -0
  }

  int read_action(Player player, Listing& listing) {
    const auto& labels = listing.infoset->action_labels;
    auto& by_label = listing.actions_by_label;
    if (by_label.empty()) {
      for (int a = 0; a < std::ssize(labels); ++a) by_label.emplace(trim(labels[a]), a);
    }
    const std::string text = csv_.text(kAction);
    if (text.empty()) csv_.fail("the action is empty");
    auto labelled = by_label.find(text);
    // A label that was copied from an exported table may still have its apostrophe.
    if (labelled == by_label.end() && text.size() > 1 && text[0] == '\'') {
      labelled = by_label.find(std::string_view(text).substr(1));
    }
    const bool is_label = labelled != by_label.end();
    const auto where = [&] { return name_of(player, *listing.infoset); };

    // Labels such as "1/2", "50%" and "1,0" are labels first.
    const std::optional<double> number = is_label ? parse_decimal(text) : parse_csv_number(text);
    if (!number) {
      if (!is_label)
        csv_.fail(fmt::format("{} has no action {}; {}", where(), excerpt(text), list(labels)));
      if (by_label.count(labelled->first) == 1) return labelled->second;
      csv_.fail(
          fmt::format("the label {} is ambiguous, as several actions of {} have it; give the "
                      "action's number",
                      excerpt(text), where()));
    }
    if (*number < 1 || *number > static_cast<double>(labels.size()) ||
        *number != std::floor(*number)) {
      csv_.fail(fmt::format("{} has no action {}{}; {}", where(), text,
                            is_label ? " (a number is a position, never a label)" : "",
                            list(labels)));
    }
    const int action = static_cast<int>(csv_.whole(kAction)) - 1;
    if (is_label && trim(labels[action]) != text && !shows_labels_ &&
        numeric_labels_.count++ == 0) {
      numeric_labels_.first = fmt::format(
          "{}: action {} of {} is read as a position, not as the action with that label",
          place_in(file_, csv_.line()), text, where());
    }
    return action;
  }

  static std::string list(const std::vector<std::string>& labels) {
    constexpr std::size_t kShown = 12;
    std::string text = fmt::format("its actions are 1 to {}:", labels.size());
    for (std::size_t a = 0; a < std::min(labels.size(), kShown); ++a)
      text += " " + excerpt(labels[a]);
    return labels.size() > kShown ? text + " ..." : text;
  }

  void scale(Player player, Listing& listing) {
    const double sum = scale_to_one(listing.probabilities, kRounding);
    const double error = std::abs(sum - 1);
    const auto finding = [&] {
      return fmt::format("the probabilities of {} sum to {:.10g}",
                         name_of(player, *listing.infoset), sum);
    };
    if (error > limits::kScaledWithin) {
      const bool is_percent = std::abs(sum - 100) < 1;
      refuse(file_, listing.first_line,
             finding() + (is_percent ? ", not 1; a percentage needs its % sign" : ", not 1"));
    }
    if (error > limits::kSilentWithin && scaled_.count++ == 0) {
      scaled_.first = fmt::format("{}: {} and are scaled to sum to 1",
                                  place_in(file_, listing.first_line), finding());
    }
  }

  [[nodiscard]] bool is_played(Player player, SequenceName sequence) const {
    if (sequence.action == 0) return true;
    const Listing& listing = listings_[player].at(sequence.infoset);
    return listing.reached && listing.probabilities[sequence.action - 1] > 0;
  }

  [[noreturn]] void refuse_missing(Player player, const CatalogInfoset& infoset) const {
    const std::string missing = name_of(player, infoset) + " is missing, but ";
    const auto [parent, action] = infoset.parent;
    if (action == 0) refuse(file_, 0, missing + "it can be reached as that player's first move");
    refuse(
        file_, listings_[player].at(parent).lines[action - 1],
        missing +
            "it can be reached by the action in this row, as another player might make any move");
  }

  CsvReader csv_;
  const std::filesystem::path& file_;
  const Catalog& catalog_;
  /// With the labels in a column of their own, nobody takes an action's number for its label.
  bool shows_labels_;
  ByPlayer<std::unordered_map<std::int64_t, Listing>> listings_;
  Warning scaled_;
  Warning numeric_labels_;
};

}  // namespace

Behaviour read_behaviour(const std::filesystem::path& file, const Catalog& catalog,
                         std::vector<std::string>& warnings) {
  return parse_behaviour(read_text(file, limits::kCsvBytes), file, catalog, warnings);
}

Behaviour parse_behaviour(std::string_view text, const std::filesystem::path& file,
                          const Catalog& catalog, std::vector<std::string>& warnings) {
  return BehaviourReader(text, file, catalog).read(warnings);
}

void write_behaviour(std::ostream& out, const Catalog& catalog, const Behaviour& behaviour) {
  out << "player,infoset,action,probability,infoset_name,action_label\n";
  for (const Player player : players_of(catalog)) {
    for (const CatalogInfoset& infoset : catalog[player]) {
      const auto found = behaviour[player].find(infoset.number);
      if (found == behaviour[player].end()) continue;
      const std::string name = csv_label(infoset.name);
      for (std::size_t a = 0; a < infoset.action_labels.size(); ++a) {
        out << fmt::format("{},{},{},{},{},{}\n", player + 1, infoset.number, a + 1,
                           found->second.at(a), name, csv_label(infoset.action_labels[a]));
      }
    }
  }
}

}  // namespace efce
