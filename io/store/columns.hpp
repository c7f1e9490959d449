// The columns that shards and results have in common.
#pragma once

#include "model/outcome.hpp"

namespace efce {

constexpr auto kSubgameColumns = [](const auto& visit) {
  visit("subgame", &SubgameRecord::subgame);
  visit("label", &SubgameRecord::label);
  visit("entries", &SubgameRecord::entries);
  visit("reach", &SubgameRecord::reach);
  visit("blueprint_welfare", &SubgameRecord::blueprint_welfare);
  visit("refined_welfare", &SubgameRecord::refined_welfare);
  visit("upper_bound", &SubgameRecord::upper_bound);
  visit("violation", &SubgameRecord::violation);
  visit("iterations", &SubgameRecord::iterations);
  visit("seconds", &SubgameRecord::seconds);
  visit("converged", &SubgameRecord::converged);
  visit("method", &SubgameRecord::method);
  visit("solver_seconds", &SubgameRecord::solver_seconds);
  visit("started", &SubgameRecord::started);
  visit("rank", &SubgameRecord::rank);
  visit("thread", &SubgameRecord::thread);
  visit("settings", &SubgameRecord::settings);
  visit("table_hash", &SubgameRecord::table_hash);
};

}  // namespace efce
