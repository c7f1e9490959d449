// The splits and sums of a subgame with chance, where the consistency equations admit tables that
// are no distribution over pairs of pure strategies.
//
// The diagram draws such a pair, one infoset at a time. A *state* is a set of *pending* infosets,
// whose parents have been advised, with the advice so far at the infosets connected to them. It
// splits its mass among the actions of one pending infoset. What each gets is a *flow*, which adds
// to
//
//   - the mass of the states that follow: one for each connected component of what is then pending;
//   - the entry of its action against each opposing sequence that has been advised.
//
// Any shares give a true plan, and every true plan comes from some shares. Trunk infosets are split
// first, so their flows are the blueprint's whatever the subgame does. The construction is akin to
// the correlation DAG of Zhang, Farina, Celli and Sandholm, "Optimal Correlated Equilibria in
// General-Sum Extensive-Form Games", EC 2022. docs/mathematics.md says how it grows.
#pragma once

#include <vector>

#include "model/decomposition/region.hpp"
#include "solvers/spaces/frontier.hpp"

namespace efce {

/// Its flows have the places after the last entry of the subgame's table.
class Diagram {
 public:
  /// In a joint run one diagram covers the whole game. Its states that hold an infoset of the trunk
  /// are the opening's, and are found from the rim. Each of the others is one subgame's body's.
  enum class Scope { kSubgame, kOpening, kBody };

  /// A state of a body that the opening's flows lead to, and the place of the mass that they bring.
  struct Entrance {
    StateHash state = 0;
    Entry mass;
  };

  /// It takes any time and memory that it needs: `measure_diagram` says how much.
  explicit Diagram(const Region& subgame, Scope scope = Scope::kSubgame);

  [[nodiscard]] std::uint32_t flow_count() const { return flow_count_; }
  /// The opening writes their masses, and a body reads them.
  [[nodiscard]] std::span<const Entrance> entrances() const { return entrances_; }

  /// Appends the flows that give this table, which must be the product of two strategies.
  void append_flows(Table& product) const;

  /// The splits of the subgame's own infosets, and then a sum of flows for each entry that it owns.
  /// The opening has those of the trunk instead.
  void for_each_extension(ExtensionVisitor& visitor) const;

 private:
  class Recorder;

  struct Split {
    ActionEntries flows;
    /// The entries of the same actions against the empty sequence.
    Entry marginals;
    /// Whether it is one of the extensions.
    bool is_written = true;
  };

  /// By state, each after those that flow into it.
  std::vector<Split> splits_;
  JaggedArray<Entry> inflows_;
  /// By entry. Those that are not written have none.
  JaggedArray<Entry> summands_;
  std::vector<Entrance> entrances_;
  std::uint32_t flow_count_ = 0;
};

}  // namespace efce
