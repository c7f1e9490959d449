#include "io/store/loaded_tables.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "model/plan/consistency.hpp"

namespace efce {
namespace {

/// The place of a name in a sorted list, or `kNoIndex`.
Sequence place_among(std::span<const SequenceName> names, const SequenceName& name) {
  const auto found = std::ranges::lower_bound(names, name);
  return Sequence(found != names.end() && *found == name ? found - names.begin() : kNoIndex);
}

[[noreturn]] void refuse_lacking(std::string_view what) {
  throw InputError(fmt::format("the earlier run has no {}: the game's rules have changed", what));
}

}  // namespace

LoadedTables::LoadedTables(const Hdf5Reader& file, const std::string& group)
    : tables_(Tables::read(file, group)) {
  has_pairs(tables_.infosets.size()) ? index_blocks() : index_situations();
}

void LoadedTables::index_blocks() {
  blocks_.reserve(tables_.block_start.size());
  for (const auto row : indices(tables_.blocks_end.size())) {
    while (blocks_.size() < tables_.blocks_end[row]) {
      const std::uint32_t row2 = tables_.block_infoset2[blocks_.size()];
      blocks_.push_back({{tables_.infosets[0].number[row], tables_.infosets[1].number[row2]},
                         Entry(tables_.block_start[blocks_.size()])});
    }
  }
  std::ranges::sort(blocks_, {}, &StoredBlock::numbers);
}

void LoadedTables::index_situations() {
  const ByPlayer<std::vector<std::uint32_t>> stored = std::move(tables_.situations);
  ByPlayer<std::vector<Sequence>> places(stored.size());
  for (const Player player : players_of(stored)) {
    const std::vector<SequenceName> names = tables_.sequences(player);
    std::vector<SequenceName>& distinct = sequences_.emplace_back(names);
    std::ranges::sort(distinct);
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    for (const SequenceName& name : names) places[player].push_back(place_among(distinct, name));
  }
  situations_ = SituationSet(stored.size(), entries());
  std::vector<Sequence> situation(stored.size());
  for (const auto entry : indices(entries())) {
    stop_point();
    for (const Player player : players_of(stored))
      situation[player] = places[player].at(stored[player][entry]);
    situations_.insert(situation);
  }
}

void LoadedTables::copy_block(const PerPlayer<std::int64_t>& numbers,
                              std::span<double> entries) const {
  const auto block = std::ranges::lower_bound(blocks_, numbers, {}, &StoredBlock::numbers);
  if (block == blocks_.end() || block->numbers != numbers ||
      block->start + entries.size() > tables_.probability.size())
    refuse_lacking(fmt::format("entries for the infosets {} and {}", numbers[0], numbers[1]));
  std::copy_n(&tables_.probability[block->start], entries.size(), entries.begin());
}

double LoadedTables::entry(const Region& region, Situation situation) const {
  BySeat<Sequence> places;
  for (const Player player : region.players()) {
    const SequenceTree& tree = region.trees[player];
    const SequenceName name{stored_number(tree, tree.infoset_of(situation[player])),
                            static_cast<int>(tree.action_of(situation[player])) + 1};
    places[player] = place_among(sequences_.at(player), name);
  }
  const std::uint32_t found = situations_.find({places.data(), situation.size()});
  if (found == kNoIndex) refuse_lacking("entry " + situation_text(region, situation));
  return tables_.probability[found];
}

}  // namespace efce
