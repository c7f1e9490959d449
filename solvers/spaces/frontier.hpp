// What is pending and what has been advised at one point of a diagram, and the states that it
// makes.
#pragma once

#include <bit>
#include <span>
#include <vector>

#include "model/decomposition/region.hpp"
#include "solvers/spaces/extension_visitor.hpp"

namespace efce {

/// A hash stands for a state. Its upper 96 bits are compared: among 10^8 states, two agree with a
/// probability of 10^-13.
__extension__ using StateHash = unsigned __int128;

/// Which of a state's pending infosets is split, once none of them is the trunk's. The order only
/// changes the size of a diagram, and neither of the two always gives the smaller one.
enum class SplitOrder : std::uint8_t {
  /// An infoset that is its player's only one, or else the shallowest.
  kShallowest,
  /// The shallowest of the player whose infosets have the fewest combinations of actions.
  kFewestCombinations,
};

/// Follows a depth-first walk of a diagram. States lie on a stack, as do their pending infosets.
///
/// An infoset that is not connected to another is not connected to any below it. So the infosets
/// that are pending in other components, and the advice that a state has forgotten, never meet one
/// of its own, and one set of each serves the whole walk.
class Frontier {
 public:
  /// An infoset of any player: those of player 1, then those of player 2, and so on.
  using Id = std::uint32_t;

  struct State {
    StateHash hash = 0;
    /// The state's range on the stack of pending infosets.
    Range<std::uint32_t> pending;
    /// The infoset that the state splits.
    Id infoset = 0;
  };

  /// A frontier starts with the diagram's first states.
  Frontier(const Region& subgame, SplitOrder order);

  [[nodiscard]] const std::vector<State>& states() const { return states_; }
  [[nodiscard]] const InfosetRecord& record(Id infoset) const { return *infosets_[infoset].record; }

  /// Advises an action at the infoset that `states()[state]` splits, and pushes the states that
  /// follow.
  void advise(std::uint32_t state, std::uint32_t action);
  /// Undoes the last `advise`, which found `states` states on the stack.
  void retract(std::uint32_t state, std::uint32_t states);

  [[nodiscard]] Player player_of(Id infoset) const { return infosets_[infoset].player; }

  /// Calls `visit(player, sequence)` with the advice at each infoset that is connected to this one,
  /// in ascending order. The empty sequences count as advice.
  template <typename Visit>
  void for_each_advice(Id infoset, const Visit& visit) const {
    for_each_connected(infoset, advised_, [&](Id other) {
      visit(player_of(other), record(other).sequence(infosets_[other].advice));
    });
  }

  // The next two methods are for a layout of pairs, whose blocks they find at little cost.

  /// The first of the infoset's consecutive entries against the empty sequence.
  [[nodiscard]] Entry marginals(Id infoset) const { return links_of(infoset).front().start; }

  /// Calls `visit(entries)` with the infoset's entries against each advised opposing sequence that
  /// is relevant to it, the empty one included.
  template <typename Visit>
  void for_each_advised(Id infoset, const Visit& visit) const {
    const Player player = player_of(infoset);
    const Link* links = links_of(infoset).data();
    const std::uint32_t actions = infosets_[infoset].actions;
    for (const Word& word : connected_[infoset]) {
      const Link* link = links + word.first_link;
      for (std::uint64_t bits = word.bits; (bits & advised_[word.index]) != 0; bits &= bits - 1) {
        const Entry start = (link++)->start;
        if ((bits & ~(bits - 1) & advised_[word.index]) == 0) continue;
        const Record& other = infosets_[lowest(word, bits)];
        visit(player == 0 ? ActionEntries{Entry(start + other.advice), other.actions, actions}
                          : ActionEntries{Entry(start + other.advice * actions), 1, actions});
      }
    }
  }

  /// How many sequences `for_each_advice` visits.
  [[nodiscard]] std::uint32_t count_advised(Id infoset) const;
  /// The product of the numbers of actions at the infosets whose advice the state keeps.
  [[nodiscard]] double advice_combinations(const State& state) const;

 private:
  struct Record {
    /// The sum of the `advice_hash` of each advised infoset connected to this one, while this one
    /// is pending.
    StateHash seen = 0;
    /// A state's hash is the sum of `seen` times this, over its pending infosets.
    StateHash factor = 0;
    /// The action that is advised, while there is one.
    std::uint32_t advice = 0;
    std::uint32_t actions = 0;
    Player player = 0;
    /// The logarithm of `actions` in fixed point, so that sums do not depend on their order.
    std::uint32_t log_actions = 0;
    /// The place of the infoset's first action among the sequences of all players.
    std::uint32_t first_sequence = 0;
    /// The infoset with the lowest rank is split first. A rank's low half is the id.
    std::uint64_t rank = 0;
    const InfosetRecord* record = nullptr;
  };

  /// The members of a set of infosets that lie in one word of `pending_` or of `advised_`.
  struct Word {
    std::uint64_t bits = 0;
    std::uint32_t index = 0;
    /// The place of the word's first infoset among the links.
    std::uint32_t first_link = 0;
  };

  static Id lowest(const Word& word, std::uint64_t bits) {
    return 64 * word.index + std::countr_zero(bits);
  }
  [[nodiscard]] std::span<const Link> links_of(Id infoset) const {
    const Player player = player_of(infoset);
    return subgame_.layout.pairs().links(player, Infoset(infoset - first_ids_[player]));
  }

  template <typename Visit>
  void for_each_connected(Id infoset, const std::vector<std::uint64_t>& among,
                          const Visit& visit) const {
    for (const Word& word : connected_[infoset]) {
      for (std::uint64_t bits = word.bits & among[word.index]; bits != 0; bits &= bits - 1)
        visit(lowest(word, bits));
    }
  }
  void add_infosets(Player player);
  void set_advice(Id infoset, std::uint32_t action);
  /// Makes the infosets that follow an infoset's advice pending, and returns them.
  std::span<const Id> open_children(Id infoset);
  [[nodiscard]] std::uint32_t advised_sequence(Id infoset) const {
    return infosets_[infoset].first_sequence + infosets_[infoset].advice;
  }
  [[nodiscard]] StateHash advice_hash(Id infoset) const {
    return advice_hashes_[advised_sequence(infoset)];
  }
  [[nodiscard]] std::span<const Id> children_of(Id infoset) const {
    return children_[advised_sequence(infoset)];
  }
  /// Pushes the component of a pending infoset, which has `most` infosets at most.
  void push_component(Id seed, std::uint32_t most);
  void complete_states(std::size_t first);
  [[nodiscard]] Id choose_infoset(const State& state);

  const Region& subgame_;
  SplitOrder order_;
  /// The id of each player's dummy infoset.
  ByPlayer<Id> first_ids_;
  /// What `choose_infoset` knows of each player's infosets in one state.
  struct Tally {
    std::uint64_t rank = UINT64_MAX;
    std::uint32_t count = 0;
    std::uint64_t log_combinations = 0;
  };
  ByPlayer<Tally> tallies_;
  /// Each infoset's record, and the infosets that are connected to it, by id.
  std::vector<Record> infosets_;
  JaggedArray<Word> connected_;
  /// Each sequence's child infosets and hash, player by player.
  JaggedArray<Id> children_;
  std::vector<StateHash> advice_hashes_;
  /// The pending and the advised infosets, with a bit for each id.
  std::vector<std::uint64_t> pending_;
  std::vector<std::uint64_t> advised_;
  std::vector<State> states_;
  std::vector<Id> members_;
};

}  // namespace efce
