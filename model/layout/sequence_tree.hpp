// One player's infosets and sequences in a region.
#pragma once

#include <span>
#include <vector>

#include "base/index.hpp"
#include "efce/game.hpp"
#include "model/game/catalog.hpp"

namespace efce {

/// Infoset 0 is a stand-in with one action, which is the empty sequence.
constexpr Infoset kDummyInfoset{0};
constexpr Sequence kEmptySequence{0};

/// A *situation* is a sequence of each player. For two players it is also called a pair.
using Situation = std::span<const Sequence>;

/// An infoset of any player.
struct PlayersInfoset {
  Player player = 0;
  Infoset infoset;
};

/// Two infosets of different players that one path from the root meets.
using Connection = std::array<PlayersInfoset, 2>;

/// For each player, the situation at each of their decision nodes, end to end. The player's own
/// sequence in it is the first action of the node's infoset.
using DecisionNodes = ByPlayer<std::vector<Sequence>>;

struct InfosetRecord {
  Key key = 0;
  /// The infoset's number in files.
  std::int64_t number = 0;
  Sequence parent;
  std::uint32_t actions = 1;
  /// The depth of the infoset's shallowest node in the region.
  std::uint16_t depth = 0;
  /// Whether the region owns the infoset. A subgame only borrows those of the trunk.
  bool own = true;
  /// A borrowed infoset's index in the trunk.
  Infoset in_trunk;
  /// The infoset's place in the region's `texts`.
  std::uint32_t text = 0;
  /// The sequence of the infoset's first action.
  Sequence first;
  /// The first later infoset that is not below this one.
  Infoset end;

  [[nodiscard]] Sequence sequence(std::uint32_t action) const { return Sequence(first + action); }
  [[nodiscard]] Range<Sequence> sequences() const { return {first, first + actions}; }
};

/// Infosets are in preorder and sequences follow their infosets' order, so that all that lies
/// below an infoset or a sequence is one range.
class SequenceTree {
 public:
  /// The infosets whose parent is one sequence.
  struct Children {
    struct Iterator {
      const InfosetRecord* records;
      Infoset at;
      Infoset operator*() const { return at; }
      void operator++() { at = records[at].end; }
      bool operator==(const Iterator&) const = default;
    };
    Iterator first;
    Iterator last;
    [[nodiscard]] Iterator begin() const { return first; }
    [[nodiscard]] Iterator end() const { return last; }
  };

  SequenceTree() = default;
  /// `found` lists parents before children, with sequences numbered in that order. `places`
  /// receives the index that each gets here.
  SequenceTree(std::span<const InfosetRecord> found, std::vector<Infoset>& places);

  [[nodiscard]] const InfosetRecord& operator[](Infoset infoset) const { return records_[infoset]; }
  [[nodiscard]] Range<Infoset> infosets() const { return {0, indices(records_.size()).last}; }
  [[nodiscard]] Range<Sequence> sequences() const { return {0, indices(owners_.size()).last}; }

  [[nodiscard]] Infoset infoset_of(Sequence sequence) const { return owners_[sequence]; }
  [[nodiscard]] std::uint32_t action_of(Sequence sequence) const {
    return sequence - records_[owners_[sequence]].first;
  }
  /// The sequence that leads to this one's infoset. The empty sequence is its own parent.
  [[nodiscard]] Sequence parent_of(Sequence sequence) const {
    return records_[owners_[sequence]].parent;
  }
  [[nodiscard]] bool owns(Sequence sequence) const { return records_[owners_[sequence]].own; }
  [[nodiscard]] SequenceName name(Sequence sequence) const;

  /// The infosets below a sequence or an infoset, at any depth.
  [[nodiscard]] Range<Infoset> infosets_below(Sequence sequence) const { return below_[sequence]; }
  [[nodiscard]] Range<Infoset> infosets_below(Infoset infoset) const {
    return {infoset + 1, records_[infoset].end};
  }
  /// The infoset's own sequences, then all below them.
  [[nodiscard]] Range<Sequence> sequences_from(Infoset infoset) const {
    const Infoset end = records_[infoset].end;
    return {records_[infoset].first,
            end < records_.size() ? records_[end].first : sequences().last};
  }
  [[nodiscard]] Children children(Sequence sequence) const {
    return {{records_.data(), Infoset(below_[sequence].first)},
            {records_.data(), Infoset(below_[sequence].last)}};
  }

  void set_number(Infoset infoset, std::int64_t number) { records_[infoset].number = number; }

 private:
  std::vector<InfosetRecord> records_;
  std::vector<Infoset> owners_;
  std::vector<Range<Infoset>> below_;
};

/// The tree of each player.
using Trees = std::span<const SequenceTree>;

}  // namespace efce
