#include "solvers/spaces/diagram.hpp"

#include "base/normalise.hpp"
#include "solvers/spaces/diagram_walk.hpp"

namespace efce {

/// Notes what a walk meets, with states numbered as they are met and flows by their places.
class Diagram::Recorder {
 public:
  Recorder(const Region& subgame, Scope scope, std::int64_t most_flows)
      : subgame_(subgame),
        scope_(scope),
        most_flows_(most_flows),
        root_(subgame.entry({kEmptySequence, kEmptySequence})) {}

  bool enter(const Frontier& frontier, const Frontier::State& state) {
    const Frontier::Id infoset = state.infoset;
    const InfosetRecord& record = frontier.record(infoset);
    const bool is_opening = scope_ == Scope::kOpening;
    splits_.push_back({new_flows(record.actions),
                       {frontier.marginals(infoset), 1, record.actions},
                       record.own || is_opening});
    if (scope_ == Scope::kBody) hashes_.push_back(state.hash);
    // An infoset that the rim owns has one action, whose flow is the state's mass.
    if (is_opening && record.own) entrances_.push_back({state.hash, splits_.back().flows.start});
    if (record.own != is_opening) {
      frontier.for_each_advised(infoset, [&](ActionEntries entries) {
        targets_.items.push_back({entries.start, entries.stride});
        splits_.back().model = entries;
      });
    }
    targets_.close();
    return flow_count_ <= most_flows_;
  }

  void link(std::uint32_t from, std::uint32_t action, std::uint32_t to) {
    const bool is_first = from == kNoIndex;
    edges_.push_back({is_first ? root_ : splits_[from].flows[action], to});
    if (scope_ == Scope::kBody) is_from_trunk_.push_back(is_first || !splits_[from].is_written);
  }

  void leave(std::uint32_t state) { finished_.push_back(state); }

  void finish(Diagram& diagram) && {
    if (scope_ == Scope::kBody) add_entrances();
    diagram.flow_count_ = flow_count_;
    diagram.entrances_ = std::move(entrances_);
    const Layout& layout = subgame_.layout;
    diagram.summands_ = JaggedArray<Entry>::collect(
        scope_ == Scope::kOpening ? layout.entries() : layout.own_entries(), [&](const auto& put) {
          for (const auto state : indices(splits_.size())) {
            const ActionEntries flows = splits_[state].flows;
            for (const auto [start, stride] : targets_[state]) {
              for (const auto action : indices(flows.count))
                put(start + action * stride, flows[action]);
            }
          }
        });
    targets_ = {};

    // A depth-first walk leaves a state after all that follow it.
    std::vector<std::uint32_t> places(splits_.size());
    diagram.splits_.reserve(splits_.size());
    for (const auto i : indices(finished_.size()).reversed()) {
      places[finished_[i]] = diagram.splits_.size();
      diagram.splits_.push_back(splits_[finished_[i]]);
    }
    diagram.inflows_ = JaggedArray<Entry>::collect(places.size(), [&](const auto& put) {
      for (const Edge edge : edges_) put(places[edge.state], edge.flow);
    });
  }

 private:
  struct Edge {
    Entry flow;
    std::uint32_t state = 0;
  };
  /// The entries that a state's flows add to, against one advised sequence.
  struct Target {
    Entry start;
    std::uint32_t stride = 0;
  };

  ActionEntries new_flows(std::uint32_t count) {
    flow_count_ += count;
    return {Entry(subgame_.layout.entries() + flow_count_ - count), 1, count};
  }

  /// Leads the trunk's flows into each of the subgame's states through a state with one action.
  void add_entrances() {
    std::vector<std::uint32_t> entrance_of(splits_.size(), kNoIndex);
    for (const auto edge : indices(is_from_trunk_.size())) {
      const std::uint32_t state = edges_[edge].state;
      if (!is_from_trunk_[edge] || !splits_[state].is_written) continue;
      if (entrance_of[state] == kNoIndex) {
        entrance_of[state] = splits_.size();
        splits_.push_back({new_flows(1), {root_, 1, 1}, /*is_written=*/false});
        targets_.close();
        entrances_.push_back({hashes_[state], splits_.back().flows.start});
        edges_.push_back({entrances_.back().mass, state});
      }
      edges_[edge].state = entrance_of[state];
    }
    for (const std::uint32_t state : std::exchange(finished_, {})) {
      finished_.push_back(state);
      if (entrance_of[state] != kNoIndex) finished_.push_back(entrance_of[state]);
    }
  }

  const Region& subgame_;
  Scope scope_;
  std::int64_t most_flows_;
  /// The entry that is 1, which is the mass of the first states.
  Entry root_;
  std::uint32_t flow_count_ = 0;
  std::vector<Split> splits_;
  JaggedArray<Target> targets_;
  std::vector<Edge> edges_;
  std::vector<std::uint32_t> finished_;
  std::vector<Entrance> entrances_;
  /// For a body only: the hash of each state, and whether each edge comes from the trunk.
  std::vector<StateHash> hashes_;
  std::vector<bool> is_from_trunk_;
};

Diagram::Diagram(const Region& subgame, Scope scope, SplitOrder order, std::int64_t most_flows)
    : ScaledExtensions(subgame) {
  Recorder recorder(subgame, scope, most_flows);
  if (walk_diagram(subgame, scope, order, recorder)) std::move(recorder).finish(*this);
}

std::unique_ptr<Diagram> Diagram::with_few_flows(const Region& subgame, Scope scope) {
  Diagram diagram(subgame, scope, SplitOrder::kShallowest, few_flows(subgame));
  return diagram.flow_count() == 0 ? nullptr : std::make_unique<Diagram>(std::move(diagram));
}

std::vector<double> Diagram::extend(Table table) const {
  table.reserve(table.size() + flow_count_);
  table.resize(table.size() + flow_count_);
  for (const auto state : indices(splits_.size())) {
    const Split& split = splits_[state];
    double mass = 0;
    for (const Entry inflow : inflows_[state]) mass += table[inflow];
    normalise_or_even(
        indices(split.flows.count), [&](auto action) { return table[split.model[action]]; },
        [&](auto action, double share) { table[split.flows[action]] = mass * share; });
  }
  return table;
}

void Diagram::for_each(ExtensionVisitor& visitor) const {
  for (const auto state : indices(splits_.size())) {
    if (splits_[state].is_written) visitor.split(inflows_[state], splits_[state].flows);
  }
  for (const Entry entry : indices<Entry>(summands_.size())) {
    if (!summands_[entry].empty()) visitor.sum(entry, summands_[entry]);
  }
}

}  // namespace efce
