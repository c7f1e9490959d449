#include "solvers/formulation/diagram.hpp"

#include "base/normalise.hpp"
#include "solvers/formulation/diagram_walk.hpp"

namespace efce {

/// Notes what a walk meets, with states numbered as they are met and flows by their places.
class Diagram::Recorder {
 public:
  explicit Recorder(const Region& subgame)
      : subgame_(subgame), root_(subgame.entry({kEmptySequence, kEmptySequence})) {}

  bool enter(const Frontier& frontier, Frontier::Id infoset) {
    const InfosetRecord& record = frontier.record(infoset);
    const Entry first(subgame_.layout.entries() + flow_count_);
    flow_count_ += record.actions;
    splits_.push_back({{first, 1, record.actions}, frontier.marginals(infoset), record.own});
    if (record.own) {
      frontier.for_each_advised(infoset, [&](ActionEntries entries) {
        targets_.items.push_back({entries.start, entries.stride});
      });
    }
    targets_.close();
    return true;
  }

  void link(std::uint32_t from, std::uint32_t action, std::uint32_t to) {
    edges_.push_back({from == kNoIndex ? root_ : splits_[from].flows[action], to});
  }

  void leave(std::uint32_t state) { finished_.push_back(state); }

  void finish(Diagram& diagram) && {
    diagram.flow_count_ = flow_count_;
    diagram.summands_ =
        JaggedArray<Entry>::collect(subgame_.layout.own_entries(), [&](const auto& put) {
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

  const Region& subgame_;
  /// The entry that is 1, which is the mass of the first states.
  Entry root_;
  std::uint32_t flow_count_ = 0;
  std::vector<Split> splits_;
  JaggedArray<Target> targets_;
  std::vector<Edge> edges_;
  std::vector<std::uint32_t> finished_;
};

Diagram::Diagram(const Region& subgame) {
  Recorder recorder(subgame);
  walk_diagram(subgame, recorder);
  std::move(recorder).finish(*this);
}

void Diagram::append_flows(Table& product) const {
  product.reserve(product.size() + flow_count_);
  product.resize(product.size() + flow_count_);
  for (const auto state : indices(splits_.size())) {
    const Split& split = splits_[state];
    double mass = 0;
    for (const Entry inflow : inflows_[state]) mass += product[inflow];
    normalise_or_even(
        indices(split.flows.count), [&](auto action) { return product[split.marginals + action]; },
        [&](auto action, double share) { product[split.flows[action]] = mass * share; });
  }
}

void Diagram::for_each_extension(ExtensionVisitor& visitor) const {
  for (const auto state : indices(splits_.size())) {
    if (splits_[state].own) visitor.split(inflows_[state], splits_[state].flows);
  }
  for (const Entry entry : indices<Entry>(summands_.size())) visitor.sum(entry, summands_[entry]);
}

}  // namespace efce
