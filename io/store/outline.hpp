// prepared.h5: all that the later phases need to know about the subgames that they do not hold.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "base/archive.hpp"
#include "efce/summary.hpp"
#include "io/store/seal.hpp"
#include "model/decomposition/trunk.hpp"
#include "model/outcome.hpp"
#include "model/settings.hpp"

namespace efce {

struct SubgameOutline {
  std::int64_t entries = 0;
  std::int64_t leaves = 0;
  /// The sequences of all players, borrowed ones too.
  std::int64_t sequences = 0;
  /// These two members are the result of `count_payoff_terms`.
  std::int64_t payoff_terms = 0;
  std::int64_t saved_by_dense_gates = 0;
  /// The full diagram's flows and terms. Both are 0 if the subgame never builds one.
  std::int64_t flows = 0;
  std::int64_t flow_terms = 0;
  double reach = 0;
  double blueprint_welfare = 0;
  /// Each shard holds a run of consecutive subgames.
  std::int64_t shard = 0;
  DiagramUse diagram_use = DiagramUse::kFull;
};

struct Outline {
  GameSize size;
  /// The blueprint's welfare in the whole game.
  double blueprint_welfare = 0;
  /// Some solvers' names, and the bytes that each needs for an entry or a payoff term.
  std::vector<std::string> solvers;
  std::vector<double> solver_bytes;
  std::vector<RootSurvey> roots;
  std::vector<SubgameOutline> subgames;
  /// The safety bounds, by trunk slot.
  std::vector<double> slack;
  /// The `hash_rules` of each subgame, and last of the trunk. The list is empty in a file of efce
  /// 1.0, which also has the payoff range in the place of the scale.
  std::vector<Key> rules;
  /// The next three members are those of `PayoffScale`.
  double hidden_detail = 0;
  double payoff_spread = 1;
  Payoffs offsets{};
  /// The sum of the players' exploitabilities under the blueprint, or 0 in a solve, which is not
  /// held to that. It is empty without the bounds, and in a file from before efce 1.2, whose scale
  /// may also count the distance between the players' payoffs.
  std::optional<double> blueprint_exploitability;
  /// The value of `solver.diagram` that the subgames were measured for. A file has it only for a
  /// game that has diagrams.
  std::optional<DiagramKind> diagram;
  /// Each player's payoff under the blueprint, less `offsets`. It is kept only for a job with
  /// floors.
  ByPlayer<double> blueprint_payoffs;

  /// Each shard's subgames.
  [[nodiscard]] std::vector<Range<std::uint32_t>> shards() const;
  void transfer(Archive& archive) {
    archive(size, blueprint_welfare, solvers, solver_bytes, roots, subgames, slack, rules,
            hidden_detail, payoff_spread, offsets, blueprint_exploitability, diagram,
            blueprint_payoffs);
  }
};

inline Seal outline_seal(const std::string& fingerprint) { return {"prepared", fingerprint}; }

void write_outline(const std::filesystem::path& file, const std::string& fingerprint,
                   const Outline& outline);
/// Reads a file whose seal has been checked.
Outline read_outline(const std::filesystem::path& file);

}  // namespace efce
