#include "model/plan/blueprint.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/normalise.hpp"
#include "efce/error.hpp"
#include "model/plan/consistency.hpp"
#include "model/plan/mixture.hpp"

namespace efce {
namespace {

std::vector<double> evenly(const InfosetRecord& infoset) {
  std::vector<double> probabilities(infoset.actions, 1.0 / infoset.actions);
  return probabilities;
}

class Uniform final : public ProductBlueprint {
 public:
  [[nodiscard]] std::vector<double> strategy(Player /*player*/,
                                             const InfosetRecord& infoset) const override {
    return evenly(infoset);
  }
  [[nodiscard]] bool has_full_support() const override { return true; }
};

class Jittered final : public ProductBlueprint {
 public:
  Jittered(double width, std::int64_t seed) : width_(width), seed_(extend_key(0, seed)) {}

  [[nodiscard]] std::vector<double> strategy(Player player,
                                             const InfosetRecord& infoset) const override {
    const Key key = extend_key(extend_key(seed_, player), infoset.number);
    std::vector<double> probabilities(infoset.actions);
    normalise_or_even(
        indices(infoset.actions),
        [&](auto action) { return 1 + width_ * (2 * unit_interval(extend_key(key, action)) - 1); },
        [&](auto action, double probability) { probabilities[action] = probability; });
    return probabilities;
  }
  [[nodiscard]] bool has_full_support() const override { return width_ < 1; }

 private:
  double width_;
  Key seed_;
};

class FromBehaviour final : public ProductBlueprint {
 public:
  explicit FromBehaviour(Behaviour behaviour) : behaviour_(std::move(behaviour)) {
    for (const auto& strategies : behaviour_) {
      for (const auto& [infoset, probabilities] : strategies)
        has_full_support_ = has_full_support_ && std::ranges::min(probabilities) > 0;
    }
  }

  [[nodiscard]] std::vector<double> strategy(Player player,
                                             const InfosetRecord& infoset) const override {
    const auto found = behaviour_[player].find(infoset.number);
    return found == behaviour_[player].end() ? evenly(infoset) : found->second;
  }
  [[nodiscard]] bool has_full_support() const override { return has_full_support_; }

 private:
  Behaviour behaviour_;
  bool has_full_support_ = true;
};

}  // namespace

Table ProductBlueprint::table(const Region& region) const {
  ByPlayer<std::vector<double>> reach(region.trees.size());
  for (const Player player : region.players()) {
    const SequenceTree& tree = region.trees[player];
    reach[player].push_back(1);
    for (const Infoset infoset : tree.infosets_below(kEmptySequence)) {
      const double above = reach[player][tree[infoset].parent];
      for (const double share : strategy(player, tree[infoset])) {
        reach[player].push_back(above * share);
      }
    }
  }
  Table table(region.layout.entries());
  region.for_each_entry(
      [&](Situation situation, Entry entry) { table[entry] = product_at(situation, reach); });
  return table;
}

std::unique_ptr<ProductBlueprint> uniform_blueprint() { return std::make_unique<Uniform>(); }

std::unique_ptr<ProductBlueprint> jittered_blueprint(double width, std::int64_t seed) {
  return std::make_unique<Jittered>(width, seed);
}

std::unique_ptr<ProductBlueprint> behaviour_blueprint(Behaviour behaviour) {
  return std::make_unique<FromBehaviour>(std::move(behaviour));
}

template <typename Visit>
void ListedBlueprint::match(const Region& region, const Visit& visit) const {
  auto row = rows_.end();
  SituationName name;
  region.for_each_entry([&](Situation situation, Entry entry) {
    region.name_situation(situation, name);
    if (row == rows_.end() || row->situation != name) {
      row = std::partition_point(rows_.begin(), rows_.end(),
                                 [&](const PlanRow& other) { return other.situation < name; });
    }
    if (row != rows_.end() && row->situation == name) visit(entry, row++ - rows_.begin());
  });
}

Table ListedBlueprint::table(const Region& region) const {
  Table table(region.layout.entries());
  match(region, [&](Entry entry, std::size_t row) { table[entry] = rows_[row].probability; });
  return table;
}

void ListedBlueprint::check(const Cut& cut, MediatorKind mediator) const {
  std::vector<bool> used(rows_.size());
  std::string broken;
  const auto check_region = [&](const Region& region) {
    match(region, [&](Entry /*entry*/, std::size_t row) { used[row] = true; });
    const Inconsistency fault = worst_inconsistency(region, table(region), mediator);
    if (broken.empty() && fault.error > kConsistencyTolerance) {
      broken = fault.description;
      if (fault.error < 1e-5)
        broken += ". If the entries are rounded, save them with 12 decimals or more";
    }
  };
  check_region(cut.trunk().region());
  for (const auto subgame : indices(cut.subgame_count())) check_region(cut.subgame(subgame));

  for (const auto index : indices(rows_.size())) {
    const PlanRow& row = rows_[index];
    // A stray row that is only implied comes from a stray one in the file.
    if (used[index] || row.line == 0) continue;
    throw InputError(fmt::format(
        "{}, line {}: {} is not a {} of this game", file_, row.line, situation_text(row.situation),
        has_pairs(row.situation.size()) ? "relevant pair of sequences" : "situation"));
  }
  if (broken.empty()) return;
  if (std::ranges::count(rows_, 0, &PlanRow::line) > 0)
    broken += ". An entry that is left out counts as the sum of those below it";
  throw InputError(fmt::format("{}: not a plan: {}", file_, broken));
}

}  // namespace efce
