// Questions to a finished run.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/store/result.hpp"
#include "pipeline/play/plan.hpp"
#include "pipeline/ranks/context.hpp"

namespace efce {

struct PairAnswer {
  StoredEntry entry;
  /// The subgame that holds the entry, or `kInTrunk`.
  std::int64_t subgame = 0;
};

/// The subgame, or `kInTrunk`, that holds the situation if it has an entry. Throws `InputError` for
/// another number of sequences than of players, and for an infoset that the game does not have.
std::int64_t find_region(const ByPlayer<std::vector<Ownership>>& owners,
                         const SituationName& situation);
[[noreturn]] void refuse_irrelevant(const SituationName& situation);

/// Reads the index and one shard, and never the game. Refuses a situation that has no entry.
PairAnswer query_pair(const std::filesystem::path& folder, const SituationName& situation);

/// `what` is what messages call the moves.
Advice advice_after(Plan& blueprint, Plan& refined, const std::vector<std::string>& moves,
                    std::string_view what);

Advice query_history(const Context& context, const std::filesystem::path& folder,
                     const std::vector<std::string>& moves);

struct SubgameAnswer {
  SubgameRecord record;
  std::filesystem::path shard;
  std::vector<TracePoint> trace;
  Objective objective = Objective::kWelfare;
};

SubgameAnswer query_subgame(const std::filesystem::path& folder, std::int64_t subgame);

/// The triggers with the most excess. More than result.h5 lists takes a pass over every shard.
std::vector<TriggerRecord> query_worst(const Context& context, const std::filesystem::path& folder,
                                       std::size_t count);

}  // namespace efce
