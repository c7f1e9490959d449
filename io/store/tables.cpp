#include "io/store/tables.hpp"

#include <algorithm>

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

}  // namespace

void Tables::add(const Region& region, Table table) {
  const std::size_t first_entry = probability.size();
  const std::size_t first_infoset2 = infosets[1].number.size();
  table.resize(region.layout.own_entries());
  if (probability.empty()) {
    probability = std::move(table);
  } else {
    probability.insert(probability.end(), table.begin(), table.end());
  }
  for (const Infoset infoset : region.trees[0].infosets()) {
    for (const Link& link : region.layout.links(0, infoset)) {
      if (link.start >= region.layout.own_entries()) continue;
      block_infoset2.push_back(first_infoset2 + link.other);
      block_start.push_back(first_entry + link.start);
    }
    blocks_end.push_back(block_start.size());
  }
  for (const Player player : {0, 1}) {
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
  for (const Player player : {0, 1}) {
    const std::string prefix = infosets_group(group, player);
    file.column(prefix + "number", infosets[player].number);
    file.column(prefix + "actions", infosets[player].actions);
    file.column(prefix + "parent_infoset", infosets[player].parent_infoset);
    file.column(prefix + "parent_action", infosets[player].parent_action);
    file.column(prefix + "text", infosets[player].text);
    file.column(prefix + "text_end", infosets[player].text_end);
  }
  file.column(group + "/infosets1/blocks_end", blocks_end);
  file.column(group + "/blocks/infoset2", block_infoset2);
  file.column(group + "/blocks/start", block_start);
  file.column(group + "/probability", probability, probability.size() <= kCompressUpToEntries);
}

Tables Tables::read(const Hdf5Reader& file, const std::string& group) {
  Tables tables;
  for (const Player player : {0, 1}) {
    const std::string prefix = infosets_group(group, player);
    tables.infosets[player].number = file.column<std::int64_t>(prefix + "number");
    tables.infosets[player].actions = file.column<std::uint32_t>(prefix + "actions");
  }
  tables.blocks_end = file.column<std::uint32_t>(group + "/infosets1/blocks_end");
  tables.block_infoset2 = file.column<std::uint32_t>(group + "/blocks/infoset2");
  tables.block_start = file.column<std::uint32_t>(group + "/blocks/start");
  tables.probability = file.column<double>(group + "/probability");
  return tables;
}

void refuse_action(Player player, const SequenceName& sequence, std::int64_t actions) {
  throw InputError(fmt::format("player {}'s infoset {} has actions 1 to {}, and no action {}",
                               player + 1, sequence.infoset, actions, sequence.action));
}

std::optional<StoredEntry> read_entry(const Hdf5Reader& file, const std::string& group,
                                      const PerPlayer<SequenceName>& pair) {
  const PerPlayer<std::string> prefixes{infosets_group(group, 0), infosets_group(group, 1)};
  const auto numbers1 = file.column<std::int64_t>(prefixes[0] + "number");
  const auto numbers2 = file.column<std::int64_t>(prefixes[1] + "number");
  // A trunk infoset has a row for each subgame that borrows it.
  for (const auto row : indices(numbers1.size())) {
    if (numbers1[row] != stored_number(pair[0])) continue;
    const auto [first, count] = read_extent(file, prefixes[0] + "blocks_end", row);
    const auto others = file.slice<std::uint32_t>(group + "/blocks/infoset2", first, count);
    const auto other = std::ranges::find_if(
        others, [&](std::uint32_t row2) { return numbers2.at(row2) == stored_number(pair[1]); });
    if (other == others.end()) continue;

    StoredEntry entry;
    const PerPlayer<std::uint32_t> rows{row, *other};
    std::size_t offset = 0;
    for (const Player player : {0, 1}) {
      const int actions = file.slice<int>(prefixes[player] + "actions", rows[player], 1).front();
      if (pair[player].action > actions) refuse_action(player, pair[player], actions);
      offset = offset * actions + std::max(0, pair[player].action - 1);
      entry.pair[player] = read_names(file, prefixes[player], rows[player], pair[player]);
    }
    const std::size_t block = first + (other - others.begin());
    offset += file.slice<std::uint32_t>(group + "/blocks/start", block, 1).front();
    entry.probability = file.slice<double>(group + "/probability", offset, 1).front();
    return entry;
  }
  return {};
}

}  // namespace efce
