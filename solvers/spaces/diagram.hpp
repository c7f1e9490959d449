// The splits and sums of a subgame with chance or with more than two players, where the consistency
// equations admit tables that are no distribution over pure profiles.
//
// The diagram draws such a profile, one infoset at a time. A *state* is a set of *pending*
// infosets, whose parents have been advised, with the advice so far at the infosets connected to
// them. It splits its mass among the actions of one pending infoset. What each gets is a *flow*,
// which adds to
//
//   - the mass of the states that follow: one for each connected component of what is then pending;
//   - the entry of each situation with its action whose other sequences are empty or advised.
//
// Any shares give a true plan, and every true plan comes from some shares. Trunk infosets are split
// first, so their flows are the blueprint's whatever the subgame does. The construction is akin to
// the correlation DAG of Zhang, Farina, Celli and Sandholm, "Optimal Correlated Equilibria in
// General-Sum Extensive-Form Games", EC 2022. docs/mathematics.md says how it grows.
#pragma once

#include <memory>
#include <vector>

#include "solvers/spaces/scaled_extensions.hpp"

namespace efce {

/// In a joint run one diagram covers the whole game. Its states that hold an infoset of the trunk
/// are the opening's, and are found from the rim. Each of the others is one subgame's body's.
class Diagram final : public ScaledExtensions {
 public:
  /// Building takes any time and memory that it needs. `measure_diagram` says how much, and which
  /// order to take.
  Diagram(const Region& subgame, Scope scope, SplitOrder order)
      : Diagram(subgame, scope, order, INT64_MAX) {}

  /// A diagram that has no more flows than this in the shallowest order, as with public chance, is
  /// not worth counting in the other.
  static std::int64_t few_flows(const Region& subgame) { return subgame.layout.entries(); }
  /// Builds such a diagram without counting it first, or returns null if it has more flows.
  static std::unique_ptr<Diagram> with_few_flows(const Region& subgame, Scope scope);

  /// Lists the splits of the subgame's own infosets, and then a sum of flows for each entry that it
  /// owns. The opening has those of the trunk instead.
  void for_each(ExtensionVisitor& visitor) const override;
  [[nodiscard]] std::uint32_t flow_count() const override { return flow_count_; }
  [[nodiscard]] std::span<const Entrance> entrances() const override { return entrances_; }
  /// Each state shares out its mass as the table does against the last advice that the state keeps.
  /// The flows then add up to the table if that is a product of strategies, or if no state
  /// keeps more than one line of advice, as with public chance. For any other plan they are only a
  /// start.
  [[nodiscard]] std::vector<double> extend(Table table) const override;

 private:
  class Recorder;

  /// The diagram is left without flows if it would have over `most_flows`.
  Diagram(const Region& subgame, Scope scope, SplitOrder order, std::int64_t most_flows);

  struct Split {
    Entry first_flow;
    std::uint32_t actions = 0;
    /// Whether the split is one of the extensions.
    bool is_written = true;

    [[nodiscard]] ActionEntries flows() const { return {first_flow, 1, actions}; }
  };

  const Region& subgame_;
  /// For each flow, the place whose proportion `extend` gives it. That is an entry of its action,
  /// or else the action's marginal. The marginals follow the entries, player by player.
  std::vector<Entry> models_;

  /// The split of each state, which comes after those of the states that lead to it.
  std::vector<Split> splits_;
  JaggedArray<Entry> inflows_;
  /// The flows that each entry is the sum of. An entry that is not written has none.
  JaggedArray<Entry> summands_;
  std::vector<Entrance> entrances_;
  std::uint32_t flow_count_ = 0;
};

}  // namespace efce
