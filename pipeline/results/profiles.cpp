#include "pipeline/results/profiles.hpp"

#include <fmt/format.h>

#include "efce/error.hpp"
#include "io/store/earlier_run.hpp"
#include "io/store/shard.hpp"
#include "model/size/limits.hpp"
#include "pipeline/prepare/prepare.hpp"
#include "pipeline/store/folder.hpp"
#include "solvers/spaces/peel.hpp"
#include "solvers/spaces/plan_space.hpp"

namespace efce {
namespace {

[[noreturn]] void refuse_lottery(const PreparedJob& prepared, std::string_view cause) {
  throw InputError(fmt::format("the plan in {} cannot be written as pure profiles: {}",
                               prepared.job().output.string(), cause));
}

/// Peels a table that tells its own flows, as one without private chance does.
Mixture peel_table(const PreparedJob& prepared, const Region& subgame, const Table& table) {
  const PlanSpace& space = plan_space_of(subgame);
  const auto choice = choose_diagram(subgame, DiagramKind::kAuto, limits::kFlows);
  if (choice && choice->use != DiagramUse::kGrown) {
    const auto extensions = space.extensions(subgame, PlanSpace::Scope::kSubgame);
    if (auto extended = extensions->recover(table)) {
      auto mixture = peel(subgame, *extensions, std::move(*extended), Lottery::kMostActions);
      if (mixture) return std::move(*mixture);
      throw limits::RegionTooLarge(fmt::format("has over {} rows", Lottery::kMostActions));
    }
  }
  refuse_lottery(prepared,
                 "with private chance a table does not tell its profiles, and none were kept with "
                 "it. A plan that is made anew at depth 0 with `solver.diagram: grown` keeps them");
}

// NOLINTNEXTLINE(misc-no-recursion): see `lottery_of`
Lottery lottery_in(const Context& context, const PreparedJob& prepared, const Region& subgame,
                   const Mixture& mixture) {
  Lottery lottery;
  for (const auto i : indices(mixture.weights.size()))
    lottery.add(subgame, mixture.weights[i], mixture.product(subgame, i));
  if (mixture.blueprint_weight == 0) return lottery;
  if (const BlueprintSpec& spec = prepared.job().blueprint; spec.kind == BlueprintKind::kRun) {
    const auto earlier = open_prepared(context, RunFolder(spec.path).load({}));
    lottery.add(subgame, mixture.blueprint_weight, lottery_of(context, *earlier));
  } else {
    // Only a game with chance keeps mixtures, and its other blueprints are products.
    lottery.add(subgame, mixture.blueprint_weight,
                marginals_of(subgame, prepared.inputs.blueprint->table(subgame)));
  }
  return lottery;
}

}  // namespace

// A blueprint may be an earlier result, and so on. That chain ends, as each result is older.
// NOLINTNEXTLINE(misc-no-recursion)
Lottery lottery_of(const Context& context, const PreparedJob& prepared) try {
  const bool has_trunk = prepared.trunk().layout.entries() > 1;
  if (has_trunk && !seeks_equilibrium(prepared.inputs.mode)) {
    refuse_lottery(prepared,
                   "its trunk has a decision. A solve can be, and so can a run with `subgames: "
                   "{depth: 0}`");
  }
  // A joint solve's own subgames do not start the game, so it is read as if it had no cut.
  std::optional<Cut> whole;
  if (has_trunk) whole.emplace(Cut::of(prepared.cut.game(), 0));
  const EarlierRun plan(prepared.job().output, prepared.inputs.game_fingerprint);
  std::vector<Lottery> lotteries;
  for (const auto index : indices((whole ? *whole : prepared.cut).subgame_count())) {
    const Region subgame = whole ? whole->subgame(index) : prepared.subgame(index);
    Mixture mixture;
    if (!whole) {
      const ResultReader& result = plan.result();
      mixture = ShardReader(result.checked_shard(result.shard_of(index))).mixture(index);
    }
    if (mixture.empty()) mixture = peel_table(prepared, subgame, plan.table(subgame));
    lotteries.push_back(lottery_in(context, prepared, subgame, mixture));
  }
  return Lottery::joined(lotteries);
} catch (const limits::RegionTooLarge& error) {
  refuse_lottery(prepared, fmt::format("it {}", error.what()));
}

}  // namespace efce
