// Regions' entries in a file, with the index that finds and names them without the game.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/store/hdf5.hpp"
#include "model/decomposition/region.hpp"

namespace efce {

/// The number under which a sequence's infoset is stored. There 0 stands for the empty sequence, so
/// an infoset that its game numbers 0 is stored as -1.
inline std::int64_t stored_number(const SequenceName& sequence) {
  return sequence.infoset == 0 && sequence.action > 0 ? -1 : sequence.infoset;
}
inline std::int64_t stored_number(const SequenceTree& tree, Infoset infoset) {
  return stored_number(tree.name(tree[infoset].first));
}

/// The players whose infosets a file has in this group.
Range<Player> stored_players(const Hdf5Reader& file, const std::string& group);

/// The own entries of some regions, end to end. The manual's results page describes each column.
struct Tables {
  struct Infosets {
    std::vector<std::int64_t> number;
    std::vector<std::uint32_t> actions;
    std::vector<std::int64_t> parent_infoset;
    std::vector<std::uint32_t> parent_action;
    std::vector<char> text;
    std::vector<std::int64_t> text_end;
  };

  std::vector<double> probability;
  ByPlayer<Infosets> infosets;
  // Two players have blocks, and any other number have situations.

  /// For each of player 1's infosets: where its blocks end.
  std::vector<std::uint32_t> blocks_end;
  /// For each block: its row among player 2's infosets, and its first entry.
  std::vector<std::uint32_t> block_infoset2;
  std::vector<std::uint32_t> block_start;

  /// For each player, their sequence in each entry. Sequences count through the actions of all that
  /// player's rows of infosets.
  ByPlayer<std::vector<std::uint32_t>> situations;

  /// Appends a region's own entries. The region must have its names.
  void add(const Region& region, Table table);
  void write(Hdf5Writer& file, const std::string& group) const;
  /// Reads the tables, but leaves out the parents and the names.
  static Tables read(const Hdf5Reader& file, const std::string& group);

  /// A player's sequences in the order of `situations`, with infosets under their stored numbers.
  /// The empty sequence has the action 1.
  [[nodiscard]] std::vector<SequenceName> sequences(Player player) const;
};

struct NamedSequence {
  SequenceName sequence;
  std::string infoset_name;
  std::string action_label;
};

struct StoredEntry {
  double probability = 0;
  ByPlayer<NamedSequence> situation;
};

/// Throws the `InputError` for a sequence whose action is not one of its infoset's `actions`.
[[noreturn]] void refuse_action(Player player, const SequenceName& sequence, std::int64_t actions);

/// Reads the index and one entry. Returns nothing if the file has none for the situation. Throws
/// `InputError` for an action that its infoset does not have.
std::optional<StoredEntry> read_entry(const Hdf5Reader& file, const std::string& group,
                                      const SituationName& situation);

}  // namespace efce
