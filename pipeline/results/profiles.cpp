#include "pipeline/results/profiles.hpp"

#include <fmt/format.h>

#include "efce/error.hpp"
#include "io/store/earlier_run.hpp"
#include "model/size/limits.hpp"
#include "solvers/spaces/peel.hpp"
#include "solvers/spaces/plan_space.hpp"

namespace efce {
namespace {

[[noreturn]] void refuse_lottery(const PreparedJob& prepared, std::string_view cause) {
  throw InputError(fmt::format("the plan in {} cannot be written as pure profiles: {}",
                               prepared.job().output.string(), cause));
}

/// Peels a table that tells its own flows, as one of two players without private chance does.
std::optional<Mixture> peel_table(const Region& subgame, const Table& table) {
  const auto choice =
      choose_diagram(subgame, MediatorKind::kSealed, DiagramKind::kAuto, limits::kFlows);
  if (!choice || choice->use == DiagramUse::kGrown) return {};
  const auto extensions =
      plan_space_of(subgame, MediatorKind::kSealed).extensions(subgame, PlanSpace::Scope::kSubgame);
  auto extended = extensions->recover(table);
  if (!extended) return {};
  if (auto mixture = peel(subgame, *extensions, std::move(*extended), Lottery::kMostActions))
    return mixture;
  throw limits::RegionTooLarge(fmt::format("has over {} rows", Lottery::kMostActions));
}

/// The mixture of a run's table in a subgame. The blueprint's share is written as one more product,
/// if it is one. That is found from what the other products leave of the table, as a blueprint that
/// is an earlier run comes without its own blueprint.
std::optional<Mixture> mixture_in(const EarlierRun& run, const Region& subgame) {
  const Table table = run.table(subgame);
  const Mixture kept = run.mixture(subgame);
  if (!find_flaw(subgame, kept).empty()) return peel_table(subgame, table);
  Mixture products = kept;
  products.blueprint_weight = 0;
  Table rest = table_of(subgame, products, table);
  std::ranges::transform(table, rest, rest.begin(), std::minus{});
  if (kept.blueprint_weight > 0)
    products.add(subgame, kept.blueprint_weight, marginals_of(subgame, rest));
  if (worst_mismatch(subgame, products, table, table).error <= kConsistencyTolerance)
    return products;
  return kept.blueprint_weight > 0 ? kept : peel_table(subgame, table);
}

Lottery lottery_in(const PreparedJob& prepared, const EarlierRun& plan, const Region& subgame) {
  const auto* earlier = dynamic_cast<const EarlierRun*>(prepared.inputs.blueprint.get());
  // A subgame that has kept its blueprint need not have a mixture of its own.
  const bool is_unchanged = earlier != nullptr && earlier->table(subgame) == plan.table(subgame);
  Lottery lottery;
  double share = 1;
  for (const auto* run : is_unchanged ? std::vector{earlier} : std::vector{&plan, earlier}) {
    const std::optional<Mixture> mixture =
        run == nullptr ? std::nullopt : mixture_in(*run, subgame);
    if (!mixture) break;
    for (const auto i : indices(mixture->weights.size()))
      lottery.add(subgame, share * mixture->weights[i], mixture->product(subgame, i));
    share *= mixture->blueprint_weight;
    if (share < kConsistencyTolerance / 10) return lottery;
  }
  refuse_lottery(
      prepared,
      "with private chance or more than two players a table may not tell its profiles, and none "
      "were kept with it "
      "or with its blueprint. A fresh job keeps them at depth 0 with `solver.diagram: grown`");
}

}  // namespace

Lottery lottery_of(const PreparedJob& prepared) try {
  if (prepared.slots.mediator() == MediatorKind::kInformed)
    refuse_lottery(prepared,
                   "its mediator is informed, and so cannot draw its advice before the game");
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
  for (const auto index : indices((whole ? *whole : prepared.cut).subgame_count()))
    lotteries.push_back(
        lottery_in(prepared, plan, whole ? whole->subgame(index) : prepared.subgame(index)));
  return Lottery::joined(lotteries);
} catch (const limits::RegionTooLarge& error) {
  refuse_lottery(prepared, fmt::format("it {}", error.what()));
}

}  // namespace efce
