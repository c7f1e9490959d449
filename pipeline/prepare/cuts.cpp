#include "pipeline/prepare/cuts.hpp"

#include <algorithm>
#include <atomic>

#include <fmt/format.h>

#include "io/text/terms.hpp"
#include "model/size/limits.hpp"
#include "pipeline/job/sizing.hpp"
#include "pipeline/prepare/prepare.hpp"
#include "pipeline/ranks/map_items.hpp"
#include "pipeline/store/folder.hpp"
#include "solvers/spaces/plan_space.hpp"

namespace efce {
namespace {

/// Every depth up to this one is tried.
constexpr int kShallowDepths = 16;

/// What keeps a cut from being chosen. A deeper cut may cure all but the last.
enum class Obstacle : std::uint8_t { kNone, kEntries, kFlows, kMemory, kTrunk };

/// An obstacle that `examine(subgame)` finds in some subgame. A rank that has found one passes over
/// the rest.
template <typename Examine>
Obstacle find_obstacle(const Context& context, std::size_t subgames, const Examine& examine) {
  std::atomic<bool> has_misfit = false;
  Obstacle found = Obstacle::kNone;
  map_items(
      context, "choosing the cut", subgames,
      [&](std::size_t subgame) {
        Obstacle obstacle = Obstacle::kNone;
        try {
          if (!has_misfit) obstacle = examine(subgame);
        } catch (const limits::RegionTooLarge&) {
          obstacle = Obstacle::kEntries;
        }
        if (obstacle != Obstacle::kNone) has_misfit = true;
        return obstacle;
      },
      [&](Obstacle obstacle) { found = std::max(found, obstacle); });
  return context.cluster().on_coordinator([&] { return found; });
}

/// Surveys each root in order. Returns nothing if a subgame surely has more entries.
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
  roots = context.cluster().on_coordinator([&] { return std::move(roots); });
  if (roots.size() < trunk.root_count()) return {};
  std::ranges::sort(roots, {}, &RootSurvey::root);
  return roots;
}

struct Trial {
  int depth = 0;
  Obstacle obstacle = Obstacle::kNone;
  bool has_subgames = false;
  std::size_t trunk_nodes = 0;

  [[nodiscard]] bool is_too_high() const {
    return obstacle != Obstacle::kNone && obstacle != Obstacle::kTrunk;
  }
};

/// The shallowest cut that is not too high, and the one just above it if that was tried.
struct Boundary {
  Trial found;
  std::optional<Trial> above;
};

/// Searches from the depth `first` down. A cut below every leaf leaves no subgame, so this ends.
Boundary find_boundary(int first, const std::function<Trial(int)>& attempt) {
  Boundary boundary{attempt(first)};
  auto& [found, above] = boundary;
  for (DepthSteps steps; found.is_too_high();) {
    above = found;
    steps.note(found.depth, found.trunk_nodes);
    found = attempt(steps.next());
  }
  while (above && above->depth + 1 < found.depth) {
    const Trial middle = attempt((above->depth + found.depth) / 2);
    (middle.is_too_high() ? *above : found) = middle;
  }
  return boundary;
}

/// A check or a joint run loses nothing by a deep cut, even if the trunk is the whole game.
bool costs_welfare(const JobSpec& job, Purpose purpose) {
  return purpose == Purpose::kRefining && !job.joint;
}

class CutChooser {
 public:
  CutChooser(const Context& context, const JobSpec& job, Mode mode, Purpose purpose)
      : context_(context),
        job_(job),
        mode_(mode),
        purpose_(purpose),
        most_entries_(job.max_entries.value_or(kUsualMaxEntries)) {
    stoppable_together(context, "reading", [&] { game_ = load_game(job.game); });
  }

  [[nodiscard]] int choose() const {
    const auto [found, above] =
        find_boundary(0, [&](int depth) { return try_sizes(depth, limits::kFlows); });
    if (found.obstacle == Obstacle::kTrunk) return found.depth;
    if (const auto stored = earlier_releases_cut(found.depth)) return *stored;
    if (job_.max_entries) return found.depth;
    if (found.has_subgames)
      return context_.options().max_memory ? fit_memory(found.depth) : found.depth;
    if (above && costs_welfare(job_, purpose_))
      context_.cluster().together([&, last = *above] { refuse_empty_cut(last); });
    return found.depth;
  }

 private:
  /// Flows are an obstacle only to a joint run, and to a job that limits them itself. So the
  /// default cut, which belongs to the job's identity, does not depend on `solver.diagram`.
  [[nodiscard]] Trial try_sizes(int depth, std::int64_t most_flows) const {
    const bool counts_flows =
        purpose_ == Purpose::kRefining &&
        (job_.joint || (job_.max_entries && job_.solver.diagram != DiagramKind::kGrown));
    return try_cut(depth, [&](const Region& region) {
      return !counts_flows || choose_diagram(region, job_.safety.mediator, DiagramKind::kFull,
                                             std::min(most_entries_, most_flows));
    });
  }

  /// efce 1.1 knew only full diagrams in one order, so it may have cut deeper than `depth` where
  /// a diagram is large or takes the other order. A run folder keeps such a cut, as that belongs to
  /// the job's identity.
  [[nodiscard]] std::optional<int> earlier_releases_cut(int depth) const {
    const std::optional<int> stored = depth_in_folder();
    if (!stored || *stored <= depth) return {};
    const Trial as_before = try_cut(depth, [&](const Region& region) {
      const auto choice = choose_diagram(region, job_.safety.mediator, DiagramKind::kFull,
                                         std::min(most_entries_, limits::kFlows));
      return choice && choice->size.order == SplitOrder::kShallowest;
    });
    if (!as_before.is_too_high()) return {};
    context_.warn(fmt::format("{} keeps its cut at depth {}. With {} the job is cut at depth {}",
                              job_.output.string(), *stored, terms().fresh, depth));
    return stored;
  }

  [[nodiscard]] Trial try_cut(int depth,
                              const std::function<bool(const Region&)>& has_room_for_flows) const {
    std::optional<Trunk> trunk;
    stoppable_together(context_, "choosing the cut", [&] {
      try {
        trunk.emplace(*game_, depth);
      } catch (const limits::RegionTooLarge&) {
        // Every rank builds the same trunk. Preparing this cut says what is wrong.
      }
    });
    if (!trunk) return {depth, Obstacle::kTrunk};
    Trial trial{depth, Obstacle::kEntries, trunk->root_count() > 0, trunk->node_count()};
    const auto roots = survey_within(context_, *trunk, most_entries_);
    if (!roots) return trial;
    const Cut cut(std::move(*trunk), *roots);
    trial.obstacle = find_obstacle(context_, cut.subgame_count(), [&](std::size_t subgame) {
      const Region region = cut.subgame(subgame);
      if (region.layout.own_entries() > most_entries_) return Obstacle::kEntries;
      return has_room_for_flows(region) ? Obstacle::kNone : Obstacle::kFlows;
    });
    return trial;
  }

  /// Asks whether the trunk and each single subgame fit. A joint run also needs enough ranks for
  /// all its subgames, which no cut changes much.
  [[nodiscard]] Trial try_memory(int depth) const {
    const std::vector<Capacity>& ranks = context_.capacities();
    Trial trial = try_sizes(depth, ranks.front().memory / kBytesToCountAFlow);
    if (trial.obstacle != Obstacle::kNone) return trial;
    JobSpec job = job_;
    job.depth = depth;
    Inputs inputs;
    stoppable_together(context_, "reading",
                       [&] { inputs = load_inputs(std::move(job), mode_, purpose_); });
    const bool judges = purpose_ == Purpose::kJudging;
    const auto prepared =
        prepare(context_, std::move(inputs), judges ? Extent::kRegionsOnly : Extent::kSizesOnly);
    if (concluding_memory(*prepared, ranks) > ranks.front().memory) {
      trial.obstacle = Obstacle::kTrunk;
    } else if (Failure::of([&] {
                 check_memory(*prepared, ranks, judges ? validating_cost : refining_cost);
               })) {
      trial.obstacle = Obstacle::kMemory;
    }
    return trial;
  }

  /// The cut belongs to a job's identity, so a run folder keeps its own under another limit.
  [[nodiscard]] std::optional<int> depth_in_folder() const {
    return context_.cluster().on_coordinator([&] {
      std::optional<int> depth;
      if (purpose_ == Purpose::kJudging || job_.output.empty() || context_.options().fresh)
        return depth;
      // A folder that cannot be read is refused later, with the cause.
      static_cast<void>(Failure::of([&] { depth = RunFolder(job_.output).job().depth; }));
      return depth;
    });
  }

  /// Finds a cut from the depth `first` down that fits in memory. If none does, `first` is kept, to
  /// be refused with what it needs.
  [[nodiscard]] int fit_memory(int first) const {
    if (const auto stored = depth_in_folder(); stored && *stored >= first) return *stored;
    const Trial found = find_boundary(first, [&](int depth) { return try_memory(depth); }).found;
    if (found.depth == first) return first;
    const std::string memory = bytes_text(context_.capacities().front().memory);
    if (found.obstacle != Obstacle::kNone || !found.has_subgames) {
      context_.warn(fmt::format("no cut of this game fits in {} a rank", memory));
      return first;
    }
    if (costs_welfare(job_, purpose_)) {
      context_.warn(fmt::format(
          "to fit in {} a rank, the game is cut at depth {} and not {}, which may cost welfare",
          memory, found.depth, first));
    }
    return found.depth;
  }

  /// `last` is the deepest cut that leaves a subgame.
  [[noreturn]] void refuse_empty_cut(const Trial& last) const {
    throw InputError(fmt::format(
        "{}: no cut leaves subgames that are small enough to refine. Even the deepest, at depth "
        "{}, "
        "has one with over {} entries. `efce cuts` shows what each cut needs, and `subgames.depth` "
        "chooses one",
        job_.file.string(), last.depth, most_entries_));
  }

  const Context& context_;
  const JobSpec& job_;
  Mode mode_;
  Purpose purpose_;
  std::int64_t most_entries_;
  std::shared_ptr<const Game> game_;
};

/// The deepest cut above `depth` that leaves a subgame. A trunk only grows with its depth.
std::optional<int> deepest_useful_cut(const Game& game, int depth) {
  int useful = -1;
  while (useful + 1 < depth) {
    const int middle = (useful + depth) / 2;
    (Trunk(game, middle).root_count() > 0 ? useful : depth) = middle;
  }
  return useful < 0 ? std::nullopt : std::optional(useful);
}

std::string describe_empty_cut(const PreparedJob& prepared) {
  const auto depth = deepest_useful_cut(prepared.cut.game(), prepared.inputs.depth());
  if (!depth) return "the game has no moves, so there are no subgames and nothing to refine";
  return fmt::format(
      "the cut at depth {} leaves no subgames, so the plan is the blueprint unchanged. Cut with "
      "`subgames: {{depth: {}}}`{}",
      prepared.inputs.depth(), *depth, *depth > 0 ? ", or higher up for more welfare" : "");
}

}  // namespace

void choose_cut(const Context& context, JobSpec& job, Mode mode, Purpose purpose) {
  if (job.depth || is_solved_whole(job, mode)) return;
  job.depth = CutChooser(context, job, mode, purpose).choose();
}

void warn_about_empty_cut(const Context& context, const PreparedJob& prepared) {
  if (context.cluster().is_coordinator() && prepared.outline.subgames.empty() &&
      costs_welfare(prepared.job(), Purpose::kRefining))
    context.warn(describe_empty_cut(prepared));
}

void DepthSteps::note(int depth, std::size_t trunk_nodes) {
  depth_ = depth;
  grows_slowly_ = trunk_nodes < 2 * std::exchange(trunk_nodes_, trunk_nodes);
}

int DepthSteps::next() const {
  return depth_ + (grows_slowly_ && depth_ >= kShallowDepths ? depth_ / 2 : 1);
}

bool is_surely_too_high(const Context& context, const Trunk& trunk, std::int64_t most_entries) {
  return !survey_within(context, trunk, most_entries);
}

}  // namespace efce
