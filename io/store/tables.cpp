#include "io/store/tables.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "efce/error.hpp"

namespace efce {
namespace {

/// Compressing a longer table would take as long as a good fraction of refining it.
constexpr std::size_t kCompressUpToEntries = 30'000;

std::string infosets_group(const std::string& group, Player player) {
  return fmt::format("{}/infosets{}/", group, player + 1);
}

/// Where the range of row `row` begins and how long it is, from a column of ends.
std::pair<std::int64_t, std::int64_t> read_extent(const Hdf5Reader& file, const std::string& ends,
                                                  std::size_t row) {
  const auto cells = file.slice<std::int64_t>(ends, row == 0 ? 0 : row - 1, row == 0 ? 1 : 2);
  const std::int64_t first = row == 0 ? 0 : cells.front();
  return {first, cells.back() - first};
}

NamedSequence read_names(const Hdf5Reader& file, const std::string& infosets, std::size_t row,
                         const SequenceName& sequence) {
  const auto [first, count] = read_extent(file, infosets + "text_end", row);
  const auto words = words_of(file.slice<char>(infosets + "text", first, count));
  return {sequence, words.front(), words.at(sequence.action)};
}

std::string situations_column(const std::string& group, Player player) {
  return fmt::format("{}/situations/sequence{}", group, player + 1);
}

// The two `add_index` come before the region's infosets and entries are added.

void add_index(const PairLayout& layout, const Region& region, Tables& tables) {
  for (const Infoset infoset : region.trees[0].infosets()) {
    for (const Link& link : layout.links(0, infoset)) {
      if (link.start >= layout.own_entries()) continue;
      tables.block_infoset2.push_back(tables.infosets[1].number.size() + link.other);
      tables.block_start.push_back(tables.probability.size() + link.start);
    }
    tables.blocks_end.push_back(tables.block_start.size());
  }
}

void add_index(const SituationLayout& layout, const Region& region, Tables& tables) {
  tables.situations.resize(region.trees.size());
  for (const Player player : region.players()) {
    const std::vector<std::uint32_t>& actions = tables.infosets[player].actions;
    const std::uint32_t first = std::accumulate(actions.begin(), actions.end(), 0U);
    for (const Entry entry : indices<Entry>(layout.own_entries()))
      tables.situations[player].push_back(first + layout.situation(entry)[player]);
  }
}

/// An entry's place in a file, and the row of each of its infosets.
struct Place {
  std::size_t entry = 0;
  ByPlayer<std::uint32_t> rows;
};

std::optional<Place> find_in_blocks(const Hdf5Reader& file, const std::string& group,
                                    const SituationName& pair) {
  const auto numbers1 = file.column<std::int64_t>(infosets_group(group, 0) + "number");
  const auto numbers2 = file.column<std::int64_t>(infosets_group(group, 1) + "number");
  // A trunk infoset has a row for each subgame that borrows it.
  for (const auto row : indices(numbers1.size())) {
    if (numbers1[row] != stored_number(pair[0])) continue;
    const auto [first, count] = read_extent(file, infosets_group(group, 0) + "blocks_end", row);
    const auto others = file.slice<std::uint32_t>(group + "/blocks/infoset2", first, count);
    const auto other = std::ranges::find_if(
        others, [&](std::uint32_t row2) { return numbers2.at(row2) == stored_number(pair[1]); });
    if (other == others.end()) continue;

    Place place{.rows = {row, *other}};
    for (const Player player : players_of(pair)) {
      const int actions =
          file.slice<int>(infosets_group(group, player) + "actions", place.rows[player], 1).front();
      if (pair[player].action > actions) refuse_action(player, pair[player], actions);
      place.entry = place.entry * actions + std::max(0, pair[player].action - 1);
    }
    const std::size_t block = first + (other - others.begin());
    place.entry += file.slice<std::uint32_t>(group + "/blocks/start", block, 1).front();
    return place;
  }
  return {};
}

std::optional<Place> find_in_situations(const Hdf5Reader& file, const std::string& group,
                                        const SituationName& situation) {
  std::vector<Place> places;
  for (const Player player : players_of(situation)) {
    const SequenceName& wanted = situation[player];
    const auto numbers = file.column<std::int64_t>(infosets_group(group, player) + "number");
    const auto actions =
        file.slice<int>(infosets_group(group, player) + "actions", 0, numbers.size());
    // For each sequence, its infoset's row if it is the wanted one. A borrowed one has several.
    std::vector<std::uint32_t> rows;
    for (const auto row : indices(numbers.size())) {
      const std::size_t first = rows.size();
      rows.resize(first + actions[row], kNoIndex);
      if (numbers[row] != stored_number(wanted)) continue;
      if (wanted.action > actions[row]) refuse_action(player, wanted, actions[row]);
      rows.at(first + std::max(0, wanted.action - 1)) = row;
    }
    const auto sequences = file.column<std::uint32_t>(situations_column(group, player));
    for (const auto entry : indices(player == 0 ? sequences.size() : 0)) {
      if (rows.at(sequences[entry]) != kNoIndex) places.push_back({entry});
    }
    for (Place& place : places) place.rows.push_back(rows.at(sequences.at(place.entry)));
    std::erase_if(places, [](const Place& place) { return place.rows.back() == kNoIndex; });
  }
  return places.empty() ? std::nullopt : std::optional(places.front());
}

}  // namespace

Range<Player> stored_players(const Hdf5Reader& file, const std::string& group) {
  Player count = 1;
  while (count < kMaxPlayers && file.has(fmt::format("{}/infosets{}", group, count + 1).c_str()))
    ++count;
  return indices<Player>(count);
}

void Tables::add(const Region& region, Table table) {
  infosets.resize(region.trees.size());
  region.layout.visit([&](const auto& layout) { add_index(layout, region, *this); });
  table.resize(region.layout.own_entries());
  if (probability.empty()) {
    probability = std::move(table);
  } else {
    probability.insert(probability.end(), table.begin(), table.end());
  }

  for (const Player player : region.players()) {
    const SequenceTree& tree = region.trees[player];
    Infosets& columns = infosets[player];
    for (const Infoset infoset : tree.infosets()) {
      const SequenceName parent = tree.name(tree[infoset].parent);
      const auto text = region.texts[player][tree[infoset].text];
      columns.number.push_back(stored_number(tree, infoset));
      columns.actions.push_back(tree[infoset].actions);
      columns.parent_infoset.push_back(stored_number(parent));
      columns.parent_action.push_back(parent.action);
      columns.text.insert(columns.text.end(), text.begin(), text.end());
      columns.text_end.push_back(std::ssize(columns.text));
    }
  }
}

void Tables::write(Hdf5Writer& file, const std::string& group) const {
  for (const Player player : players_of(infosets)) {
    const std::string prefix = infosets_group(group, player);
    file.column(prefix + "number", infosets[player].number);
    file.column(prefix + "actions", infosets[player].actions);
    file.column(prefix + "parent_infoset", infosets[player].parent_infoset);
    file.column(prefix + "parent_action", infosets[player].parent_action);
    file.column(prefix + "text", infosets[player].text);
    file.column(prefix + "text_end", infosets[player].text_end);
  }
  for (const Player player : players_of(situations))
    file.column(situations_column(group, player), situations[player]);
  if (has_pairs(infosets.size())) {
    file.column(group + "/infosets1/blocks_end", blocks_end);
    file.column(group + "/blocks/infoset2", block_infoset2);
    file.column(group + "/blocks/start", block_start);
  }
  file.column(group + "/probability", probability, probability.size() <= kCompressUpToEntries);
}

Tables Tables::read(const Hdf5Reader& file, const std::string& group) {
  Tables tables;
  tables.infosets.resize(stored_players(file, group).size());
  tables.probability = file.column<double>(group + "/probability");
  for (const Player player : players_of(tables.infosets)) {
    const std::string prefix = infosets_group(group, player);
    tables.infosets[player].number = file.column<std::int64_t>(prefix + "number");
    tables.infosets[player].actions = file.column<std::uint32_t>(prefix + "actions");
    if (!has_pairs(tables.infosets.size()))
      tables.situations.push_back(file.slice<std::uint32_t>(situations_column(group, player), 0,
                                                            tables.probability.size()));
  }
  if (!has_pairs(tables.infosets.size())) return tables;
  tables.blocks_end = file.column<std::uint32_t>(group + "/infosets1/blocks_end");
  tables.block_infoset2 = file.column<std::uint32_t>(group + "/blocks/infoset2");
  tables.block_start = file.column<std::uint32_t>(group + "/blocks/start");
  return tables;
}

std::vector<SequenceName> Tables::sequences(Player player) const {
  std::vector<SequenceName> names;
  for (const auto row : indices(infosets[player].number.size())) {
    for (const int action : indices<int>(infosets[player].actions.at(row)))
      names.push_back({infosets[player].number[row], action + 1});
  }
  return names;
}

void refuse_action(Player player, const SequenceName& sequence, std::int64_t actions) {
  throw InputError(fmt::format("player {}'s infoset {} has actions 1 to {}, and no action {}",
                               player + 1, sequence.infoset, actions, sequence.action));
}

std::optional<StoredEntry> read_entry(const Hdf5Reader& file, const std::string& group,
                                      const SituationName& situation) {
  const std::optional<Place> place = has_pairs(situation.size())
                                         ? find_in_blocks(file, group, situation)
                                         : find_in_situations(file, group, situation);
  if (!place) return {};
  StoredEntry entry{file.slice<double>(group + "/probability", place->entry, 1).front()};
  for (const Player player : players_of(situation))
    entry.situation.push_back(
        read_names(file, infosets_group(group, player), place->rows[player], situation[player]));
  return entry;
}

}  // namespace efce
