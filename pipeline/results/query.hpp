// Questions to a finished run.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/store/result.hpp"
#include "pipeline/parallel/context.hpp"

namespace efce {

struct PairAnswer {
  StoredEntry entry;
  /// Or `kInTrunk`.
  std::int64_t subgame = 0;
};

/// Reads the index and one shard, and never the game. Refuses a pair that is not relevant.
PairAnswer query_pair(const std::filesystem::path& folder, const PerPlayer<SequenceName>& pair);

/// The position after some moves that were each advised and obeyed.
struct HistoryAnswer {
  struct Move {
    std::string name;
    std::string label;
    std::string meaning;
    /// That it is advised next. Empty where that plan never comes here.
    std::optional<double> blueprint;
    std::optional<double> refined;
  };

  /// That obedient play comes here.
  double blueprint_reach = 1;
  double refined_reach = 1;
  /// At the end of the game, where the rest is not set.
  std::optional<PerPlayer<double>> payoffs;
  Player player = 0;
  std::int64_t infoset = 0;
  std::string infoset_name;
  std::int64_t subgame = kInTrunk;
  std::vector<Move> moves;
};

HistoryAnswer query_history(const Context& context, const std::filesystem::path& folder,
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
