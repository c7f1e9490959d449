#include "solvers/spaces/diagram.hpp"

#include <optional>

#include "base/normalise.hpp"
#include "solvers/spaces/advised_situations.hpp"
#include "solvers/spaces/diagram_walk.hpp"

namespace efce {

/// Notes what a walk meets, with states numbered as they are met and flows by their places.
class Diagram::Recorder {
 public:
  Recorder(const Region& subgame, Scope scope, std::int64_t most_flows)
      : subgame_(subgame), scope_(scope), most_flows_(most_flows), root_(subgame.root()) {
    const SituationLayout* layout = subgame.layout.situations();
    if (layout == nullptr) return;
    situations_.emplace(subgame, *layout, indices<Entry>(written_entries()));
    std::uint32_t place = layout->entries();
    for (const SequenceTree& tree : subgame.trees)
      first_marginals_.push_back(std::exchange(place, place + tree.sequences().size()));
  }

  bool enter(const Frontier& frontier, const Frontier::State& state) {
    const Frontier::Id infoset = state.infoset;
    const InfosetRecord& record = frontier.record(infoset);
    const bool is_opening = scope_ == Scope::kOpening;
    splits_.push_back({new_flows(record.actions), record.actions, record.own || is_opening});
    if (scope_ == Scope::kBody) hashes_.push_back(state.hash);
    // An infoset that the rim owns has one action, whose flow is the state's mass.
    if (is_opening && record.own) entrances_.push_back({state.hash, splits_.back().first_flow});
    const bool has_targets = record.own != is_opening;
    if (situations_) {
      note_situations(frontier, infoset, has_targets);
    } else {
      note_pairs(frontier, infoset, has_targets);
    }
    targets_.close();
    return flow_count_ <= most_flows_;
  }

  void link(std::uint32_t from, std::uint32_t action, std::uint32_t to) {
    const bool is_first = from == kNoIndex;
    edges_.push_back({is_first ? root_ : splits_[from].flows()[action], to});
    if (scope_ == Scope::kBody) is_from_trunk_.push_back(is_first || !splits_[from].is_written);
  }

  void leave(std::uint32_t state) { finished_.push_back(state); }

  void finish(Diagram& diagram) && {
    if (scope_ == Scope::kBody) add_entrances();
    diagram.flow_count_ = flow_count_;
    diagram.entrances_ = std::move(entrances_);
    diagram.models_ = std::move(models_);
    situations_.reset();
    diagram.summands_ = JaggedArray<Entry>::collect(written_entries(), [&](const auto& put) {
      for (const auto& [entry, flow] : lone_targets_) put(entry, flow);
      for (const auto state : indices(splits_.size())) {
        const ActionEntries flows = splits_[state].flows();
        for (const auto [start, stride] : targets_[state]) {
          for (const auto action : indices(flows.count))
            put(start + action * stride, flows[action]);
        }
      }
    });
    targets_ = {};
    lone_targets_ = {};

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

  /// The opening writes the trunk's entries, which its region borrows.
  [[nodiscard]] std::uint32_t written_entries() const {
    return scope_ == Scope::kOpening ? subgame_.layout.entries() : subgame_.layout.own_entries();
  }

  /// Returns the place of the first.
  Entry new_flows(std::uint32_t count) {
    flow_count_ += count;
    return Entry(subgame_.layout.entries() + flow_count_ - count);
  }

  /// Notes the targets and the models of the last state's flows.
  void note_pairs(const Frontier& frontier, Frontier::Id infoset, bool has_targets) {
    ActionEntries model{frontier.marginals(infoset), 1, frontier.record(infoset).actions};
    if (has_targets) {
      frontier.for_each_advised(infoset, [&](ActionEntries entries) {
        targets_.items.push_back({entries.start, entries.stride});
        model = entries;
      });
    }
    for (const auto action : indices(model.count)) models_.push_back(model[action]);
  }

  void note_situations(const Frontier& frontier, Frontier::Id infoset, bool has_targets) {
    const InfosetRecord& record = frontier.record(infoset);
    const Player player = frontier.player_of(infoset);
    bool has_model = false;
    if (has_targets) {
      const SituationLayout& layout = *subgame_.layout.situations();
      situations_->select(frontier, infoset);
      for (const auto action : indices(record.actions)) {
        const std::span<const Entry> found = situations_->find(record.sequence(action));
        for (const Entry entry : found)
          lone_targets_.emplace_back(entry, splits_.back().flows()[action]);
        for (auto last = found.rbegin(); action == 0 && !has_model && last != found.rend(); ++last)
          has_model = layout.find_actions(layout.situation(*last), player, record, model_);
      }
    }
    for (const auto action : indices(record.actions))
      models_.push_back(has_model ? model_[action]
                                  : Entry(first_marginals_[player] + record.sequence(action)));
  }

  /// Leads the trunk's flows into each of the subgame's states through a state with one action.
  void add_entrances() {
    std::vector<std::uint32_t> entrance_of(splits_.size(), kNoIndex);
    for (const auto edge : indices(is_from_trunk_.size())) {
      const std::uint32_t state = edges_[edge].state;
      if (!is_from_trunk_[edge] || !splits_[state].is_written) continue;
      if (entrance_of[state] == kNoIndex) {
        entrance_of[state] = splits_.size();
        splits_.push_back({new_flows(1), 1, /*is_written=*/false});
        models_.push_back(root_);
        targets_.close();
        entrances_.push_back({hashes_[state], splits_.back().first_flow});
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
  std::vector<Entry> models_;
  /// For a layout of situations only, whose targets are not evenly spaced: each with its flow.
  std::optional<AdvisedSituations> situations_;
  std::vector<std::pair<Entry, Entry>> lone_targets_;
  ByPlayer<std::uint32_t> first_marginals_;
  std::vector<Entry> model_;
  std::vector<Edge> edges_;
  std::vector<std::uint32_t> finished_;
  std::vector<Entrance> entrances_;
  /// For a body only: the hash of each state, and whether each edge comes from the trunk.
  std::vector<StateHash> hashes_;
  std::vector<bool> is_from_trunk_;
};

Diagram::Diagram(const Region& subgame, Scope scope, SplitOrder order, std::int64_t most_flows)
    : ScaledExtensions(subgame), subgame_(subgame) {
  Recorder recorder(subgame, scope, most_flows);
  if (walk_diagram(subgame, scope, order, recorder)) std::move(recorder).finish(*this);
}

std::unique_ptr<Diagram> Diagram::with_few_flows(const Region& subgame, Scope scope) {
  Diagram diagram(subgame, scope, SplitOrder::kShallowest, few_flows(subgame));
  return diagram.flow_count() == 0 ? nullptr : std::make_unique<Diagram>(std::move(diagram));
}

std::vector<double> Diagram::extend(Table table) const {
  const std::size_t entries = table.size();
  std::vector<double> marginals;
  for (const auto& own : subgame_.marginals(table))
    marginals.insert(marginals.end(), own.begin(), own.end());
  const auto amount_of = [&](Entry flow) {
    const Entry model = models_[flow - entries];
    return model < entries ? table[model] : marginals[model - entries];
  };
  table.reserve(table.size() + flow_count_);
  table.resize(table.size() + flow_count_);
  for (const auto state : indices(splits_.size())) {
    const Split& split = splits_[state];
    double mass = 0;
    for (const Entry inflow : inflows_[state]) mass += table[inflow];
    normalise_or_even(Range<Entry>{split.first_flow, split.first_flow + split.actions}, amount_of,
                      [&](Entry flow, double share) { table[flow] = mass * share; });
  }
  return table;
}

void Diagram::for_each(ExtensionVisitor& visitor) const {
  for (const auto state : indices(splits_.size())) {
    if (splits_[state].is_written) visitor.split(inflows_[state], splits_[state].flows());
  }
  for (const Entry entry : indices<Entry>(summands_.size())) {
    if (!summands_[entry].empty()) visitor.sum(entry, summands_[entry]);
  }
}

}  // namespace efce
