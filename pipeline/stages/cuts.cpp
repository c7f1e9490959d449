#include "pipeline/stages/cuts.hpp"

#include <algorithm>
#include <atomic>

#include "model/size/limits.hpp"
#include "pipeline/parallel/map_items.hpp"
#include "solvers/formulation/diagram_size.hpp"

namespace efce {
namespace {

/// Whether `fits(item)` holds for all items, and none throws `RegionTooLarge`. A rank that has
/// found one that does not fit passes over the rest.
template <typename Fits>
bool all_fit(const Context& context, std::size_t items, const Fits& fits) {
  std::atomic<bool> has_misfit = false;
  bool all = true;
  map_items(
      context, "choosing the cut", items,
      [&](std::size_t item) -> char {
        try {
          if (!has_misfit && fits(item)) return 1;
        } catch (const limits::RegionTooLarge&) {
          // That is a misfit like any other.
        }
        has_misfit = true;
        return 0;
      },
      [&](char has_fitted) { all = all && has_fitted != 0; });
  return context.cluster().on_leader([&] { return all; });
}

/// Of each root in order. Empty if a subgame surely has more entries.
std::optional<std::vector<RootSurvey>> survey_within(const Context& context, const Trunk& trunk,
                                                     std::int64_t most_entries) {
  std::atomic<bool> has_misfit = false;
  std::vector<RootSurvey> roots;
  map_items(
      context, "choosing the cut", trunk.group_count(),
      [&](std::size_t group) {
        try {
          if (!has_misfit) return trunk.survey(group, nullptr, most_entries);
        } catch (const limits::RegionTooLarge&) {
          has_misfit = true;
        }
        return std::vector<RootSurvey>();
      },
      [&](const std::vector<RootSurvey>& found) {
        roots.insert(roots.end(), found.begin(), found.end());
      });
  roots = context.cluster().on_leader([&] { return std::move(roots); });
  if (roots.size() < trunk.root_count()) return {};
  std::ranges::sort(roots, {}, &RootSurvey::root);
  return roots;
}

bool fits_at(const Context& context, const Game& game, int depth, std::int64_t most,
             Purpose purpose) {
  std::optional<Trunk> trunk;
  context.cluster().together([&] { trunk.emplace(game, depth); });
  const auto roots = survey_within(context, *trunk, most);
  if (!roots) return false;
  const Cut cut(std::move(*trunk), *roots);
  return all_fit(context, cut.subgame_count(), [&](std::size_t subgame) {
    const Region region = cut.subgame(subgame);
    return region.layout.own_entries() <= most &&
           (!region.has_chance || purpose == Purpose::kJudging ||
            measure_diagram(region, std::min(most, limits::kFlows)));
  });
}

}  // namespace

void choose_cut(const Context& context, JobSpec& job, Mode mode, Purpose purpose) try {
  if (job.depth || (seeks_equilibrium(mode) && !job.joint)) return;
  std::shared_ptr<const Game> game;
  context.cluster().together([&] { game = load_game(job.game); });
  // A cut below every leaf leaves no subgame, so this ends.
  int depth = 0;
  while (!fits_at(context, *game, depth, job.max_entries.value_or(kUsualMaxEntries), purpose))
    ++depth;
  job.depth = depth;
} catch (Stopped& stopped) {
  stopped.folder_untouched = true;
  throw;
}

bool is_surely_too_high(const Context& context, const Trunk& trunk, std::int64_t most_entries) {
  return !survey_within(context, trunk, most_entries);
}

}  // namespace efce
