#include "model/plan/implied_rows.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "model/decomposition/cut.hpp"
#include "model/plan/consistency.hpp"

namespace efce {
namespace {

bool comes_earlier(const PlanRow& one, const PlanRow& other) {
  return one.situation < other.situation;
}

std::set<SituationName> list_situations(const Game& game) {
  std::set<SituationName> situations;
  SituationName name;
  const auto add = [&](const Region& region) {
    region.for_each_entry([&](Situation situation, Entry /*entry*/) {
      region.name_situation(situation, name);
      situations.insert(name);
    });
  };
  const Cut cut = Cut::of(game, 0);
  add(cut.trunk().region());
  for (const auto subgame : indices(cut.subgame_count())) add(cut.subgame(subgame));
  return situations;
}

class ImpliedRows {
 public:
  ImpliedRows(const Game& game, std::span<const PlanRow> listed)
      : listed_(listed), steps_(players_of(game).size()) {
    if (!has_pairs(steps_.size())) relevant_ = list_situations(game);
    const Catalog catalog = list_infosets(game);
    for (const Player player : players_of(steps_)) {
      for (const CatalogInfoset& infoset : catalog[player]) {
        steps_[player][infoset.number] = {infoset.parent, length(player, infoset.parent) + 1,
                                          std::ssize(infoset.action_labels)};
      }
    }
  }

  /// An entry is settled once all are that have longer sequences.
  std::vector<PlanRow> find() && {
    for (const PlanRow& row : listed_) pass_up(row);
    std::vector<PlanRow> implied;
    while (!open_.empty()) {
      const auto longest = open_.extract(std::prev(open_.end()));
      for (const auto& [situation, sums] : longest.mapped()) {
        // In a plan all these sums agree. If they do not, the check names one that falls short.
        PlanRow row{situation};
        for (const auto& [equation, sum] : sums) row.probability = std::max(row.probability, sum);
        pass_up(row);
        implied.push_back(row);
      }
    }
    return implied;
  }

 private:
  /// An infoset's place in its player's tree.
  struct Step {
    SequenceName parent;
    /// The length of the infoset's sequences, in moves.
    int length = 0;
    std::int64_t actions = 0;
  };
  /// The sum of each consistency equation's terms so far, by its player and its infoset.
  using Sums = std::map<std::pair<Player, std::int64_t>, double>;

  /// The step of a sequence's infoset. It is null for the empty sequence, and for one that the game
  /// does not have.
  [[nodiscard]] const Step* step_of(Player player, SequenceName sequence) const {
    const auto found = steps_[player].find(sequence.infoset);
    const bool exists = found != steps_[player].end() && sequence.action >= 1 &&
                        sequence.action <= found->second.actions;
    return exists ? &found->second : nullptr;
  }

  [[nodiscard]] int length(Player player, SequenceName sequence) const {
    const Step* step = step_of(player, sequence);
    return step == nullptr ? 0 : step->length;
  }

  /// Adds the row to the equations in which it is a term, where their sum is left out.
  void pass_up(const PlanRow& row) {
    if (row.probability == 0) return;
    for (const Player player : players_of(steps_)) {
      const Step* step = step_of(player, row.situation[player]);
      if (step == nullptr) continue;
      SituationName above = row.situation;
      above[player] = step->parent;
      if (std::ranges::binary_search(listed_, PlanRow{above}, comes_earlier)) continue;
      if (relevant_ && !relevant_->contains(above)) continue;
      int moves = 0;
      for (const Player each : players_of(above)) moves += length(each, above[each]);
      open_[moves][above][{player, row.situation[player].infoset}] += row.probability;
    }
  }

  std::span<const PlanRow> listed_;
  /// What lies above a relevant pair is relevant too. With more players most of it is not.
  std::optional<std::set<SituationName>> relevant_;
  /// Each infoset's step, by its number.
  ByPlayer<std::unordered_map<std::int64_t, Step>> steps_;
  /// The entries to add, by the length of their sequences together.
  std::map<int, std::map<SituationName, Sums>> open_;
};

}  // namespace

void add_implied_rows(const Game& game, std::vector<PlanRow>& rows) {
  std::vector<PlanRow> implied = ImpliedRows(game, rows).find();
  const auto is_rounding = [](const PlanRow& row) {
    return row.probability <= kConsistencyTolerance;
  };
  if (std::ranges::all_of(implied, is_rounding)) return;
  std::ranges::sort(implied, comes_earlier);
  const auto first_added = rows.insert(rows.end(), implied.begin(), implied.end());
  std::ranges::inplace_merge(rows, first_added, comes_earlier);
}

}  // namespace efce
