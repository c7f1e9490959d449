// The members of `Result`.
#include "efce/result.hpp"

#include "pipeline/library/contents.hpp"
#include "pipeline/results/query.hpp"

namespace efce {
namespace {

/// The sequence with this name, or nothing if the region neither owns nor borrows its infoset.
std::optional<Sequence> find_sequence(const Region& region, Player player, SequenceName name) {
  if (name == SequenceName()) return kEmptySequence;
  const SequenceTree& tree = region.trees[player];
  for (const Infoset infoset : tree.infosets_below(kEmptySequence)) {
    const InfosetRecord& record = tree[infoset];
    if (record.number != name.infoset) continue;
    if (name.action >= 1 && std::cmp_less_equal(name.action, record.actions))
      return record.sequence(name.action - 1);
    refuse_action(player, name, record.actions);
  }
  return {};
}

/// Calls `read` with a subgame of the refined plan, or with its trunk for `kInTrunk`.
template <typename Read>
auto read_region(Result::Contents& contents, std::int64_t subgame, const Read& read) {
  if (subgame != kInTrunk) check_subgame(subgame, contents.subgames.size());
  return contents.with_plans([&](Result::Contents::Plans& plans) {
    return subgame == kInTrunk ? read(plans.refined.trunk())
                               : read(*plans.refined.subgame(subgame));
  });
}

}  // namespace

Result Result::open(const std::filesystem::path& folder) {
  return Result(std::make_shared<Contents>(folder));
}

const Summary& Result::summary() const { return contents_->summary; }
const std::vector<SubgameSummary>& Result::subgames() const { return contents_->subgames; }
const std::filesystem::path& Result::folder() const { return contents_->folder; }

double Result::entry(SequenceName first, SequenceName second) const {
  const PerPlayer<SequenceName> pair{first, second};
  return read_region(
      *contents_, find_region(contents_->owners, pair), [&](const Plan::LoadedRegion& loaded) {
        const Region& region = loaded.region;
        const auto own = find_sequence(region, 0, first);
        const auto other = find_sequence(region, 1, second);
        const auto entry = own && other ? region.find_entry({*own, *other}) : std::nullopt;
        if (!entry) refuse_irrelevant(pair);
        return loaded.table[*entry];
      });
}

std::vector<PlanEntry> Result::entries(std::int64_t subgame) const {
  return read_region(*contents_, subgame, [](const Plan::LoadedRegion& loaded) {
    const Region& region = loaded.region;
    std::vector<PlanEntry> entries(region.layout.own_entries());
    region.for_each_entry([&](const PerPlayer<Sequence>& pair, Entry entry) {
      if (entry < entries.size())
        entries[entry] = {{region.trees[0].name(pair[0]), region.trees[1].name(pair[1])},
                          loaded.table[entry]};
    });
    return entries;
  });
}

Advice Result::advice(const std::vector<std::string>& moves) const {
  return contents_->with_plans([&](Contents::Plans& plans) {
    return advice_after(plans.blueprint, plans.refined, moves, "the history");
  });
}

}  // namespace efce
