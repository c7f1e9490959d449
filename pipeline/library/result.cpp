// The members of `Result`.
#include "efce/result.hpp"

#include <fmt/format.h>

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

/// A region's own entries, each with `convert(name)` for the name of its situation.
template <typename Listed, typename Convert>
std::vector<Listed> list_entries(Result::Contents& contents, std::int64_t subgame,
                                 const Convert& convert) {
  return read_region(contents, subgame, [&](const Plan::LoadedRegion& loaded) {
    std::vector<Listed> entries(loaded.region.layout.own_entries());
    SituationName name;
    loaded.region.for_each_entry([&](Situation situation, Entry entry) {
      if (entry >= entries.size()) return;
      loaded.region.name_situation(situation, name);
      entries[entry] = {convert(name), loaded.table[entry]};
    });
    return entries;
  });
}

}  // namespace

Result Result::open(const std::filesystem::path& folder) {
  return Result(std::make_shared<Contents>(folder));
}

const Summary& Result::summary() const { return contents_->summary; }
const std::vector<SubgameSummary>& Result::subgames() const { return contents_->subgames; }
const std::filesystem::path& Result::folder() const { return contents_->folder; }

double Result::entry(const std::vector<SequenceName>& situation) const {
  const std::int64_t subgame = find_region(contents_->owners, situation);
  return read_region(*contents_, subgame, [&](const Plan::LoadedRegion& loaded) {
    std::vector<Sequence> sequences;
    for (const Player player : loaded.region.players()) {
      if (const auto found = find_sequence(loaded.region, player, situation[player]))
        sequences.push_back(*found);
    }
    const auto entry =
        sequences.size() == situation.size() ? loaded.region.find_entry(sequences) : std::nullopt;
    if (!entry) refuse_irrelevant(situation);
    return loaded.table[*entry];
  });
}

double Result::entry(SequenceName first, SequenceName second) const {
  return entry(SituationName{first, second});
}

std::vector<SituationEntry> Result::situations(std::int64_t subgame) const {
  return list_entries<SituationEntry>(*contents_, subgame,
                                      [](const SituationName& name) { return name; });
}

std::vector<PlanEntry> Result::entries(std::int64_t subgame) const {
  if (const std::size_t players = summary().players.size(); !has_pairs(players)) {
    throw InputError(fmt::format(
        "entries() is for two players, and this game has {}: call situations()", players));
  }
  return list_entries<PlanEntry>(*contents_, subgame, first_two<SequenceName>);
}

Advice Result::advice(const std::vector<std::string>& moves) const {
  return contents_->with_plans([&](Contents::Plans& plans) {
    return advice_after(plans.blueprint, plans.refined, moves, "the history");
  });
}

}  // namespace efce
