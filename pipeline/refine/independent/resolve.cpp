#include "pipeline/refine/independent/resolve.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>
#include <tuple>

#include "pipeline/job/floors.hpp"
#include "pipeline/threads/machine.hpp"
#include "solvers/alike/canonical_form.hpp"

namespace efce {
namespace {

/// Subgames that are alike may differ by rounding, which a tighter safety tolerance would notice.
constexpr double kLeastTolerance = 1e-8;
/// Their slack may differ by this fraction of the tolerance in all, and by no more than this many
/// units.
constexpr double kSlackOfTolerance = 1e-4;
constexpr double kSlackOfUnit = 1e-10;

/// The arrays of a subgame with this many entries do not fit in the gaps that earlier ones have
/// left.
constexpr std::uint32_t kLargeEntries = 1'000'000;

/// A number that seldom tells apart fractions which differ only by rounding.
Key coarsely(double fraction) {
  constexpr double kSteps = 0x1p24;
  return std::bit_cast<Key>(std::round(fraction * kSteps) + 0.0);
}

std::vector<std::uint32_t> find_candidates(const PreparedJob& prepared) {
  const std::vector<SubgameOutline>& subgames = prepared.outline.subgames;
  std::vector<std::uint32_t> candidates(subgames.size(), kNoIndex);
  if (!maximises_welfare(prepared.inputs.mode) || !has_pairs(prepared.trunk().trees.size()) ||
      violation_tolerance(prepared.job(), prepared.outline) < kLeastTolerance)
    return candidates;
  using Traits = std::tuple<std::int64_t, std::int64_t, std::int64_t, Key, Key>;
  std::map<Traits, std::uint32_t> firsts;
  for (const auto subgame : indices(subgames.size())) {
    const SubgameOutline& own = subgames[subgame];
    // The mixture that comes with a diagram's table cannot be put in another order.
    if (own.reach == 0 || own.flows > 0 || own.diagram_use != DiagramUse::kFull) continue;
    const Traits traits{own.entries, own.leaves, own.sequences, coarsely(std::log(own.reach)),
                        coarsely(own.blueprint_welfare / own.reach / prepared.size().payoff_scale)};
    const auto [first, is_new] = firsts.try_emplace(traits, subgame);
    if (!is_new) candidates[subgame] = candidates[first->second] = first->second;
  }
  return candidates;
}

std::function<Key(std::size_t)> colour_by_slack(const PreparedJob& prepared) {
  return [&slack = prepared.outline.slack, scale = prepared.size().payoff_scale](std::size_t slot) {
    return coarsely(slack[slot] / scale);
  };
}

/// A subgame's canonical form, and the blueprint's table, which it is made from.
struct Formed {
  Formed(const PreparedJob& prepared, const Region& region)
      : blueprint(prepared.inputs.blueprint->table(region)),
        form(region, {.slots = prepared.slots,
                      .slot_colour = colour_by_slack(prepared),
                      .blueprint = blueprint}) {}

  Table blueprint;
  CanonicalForm form;
};

}  // namespace

/// All that tells whether a subgame is like another.
struct Resolver::Likeness {
  Likeness(const PreparedJob& prepared, const CanonicalForm& form) : signature(form.signature()) {
    for (const std::size_t slot : form.slots()) slack.push_back(prepared.outline.slack[slot]);
  }

  [[nodiscard]] bool matches(const Likeness& other, double leeway) const {
    if (signature != other.signature || slack.size() != other.slack.size()) return false;
    for (const auto i : indices(slack.size())) {
      if (slack[i] != other.slack[i]) leeway -= std::abs(slack[i] - other.slack[i]);
    }
    return leeway >= 0;
  }

  Key signature = 0;
  std::vector<double> slack;
};

Problem problem_of(const PreparedJob& prepared, std::size_t subgame, const Region& region) {
  return {.subgame = region,
          .blueprint = *prepared.inputs.blueprint,
          .slots = prepared.slots,
          .slack = prepared.outline.slack,
          .bounds = prepared.job().safety.bounds,
          .mode = prepared.inputs.mode,
          .weights = prepared.job().solver.weights,
          .payoff_scale = prepared.size().payoff_scale,
          .subgame_count = prepared.outline.subgames.size(),
          .reach = prepared.outline.subgames[subgame].reach,
          .space = plan_space_of(region, prepared.slots.mediator(),
                                 prepared.outline.subgames[subgame].diagram_use),
          .floors = floors_of(prepared)};
}

Resolver::Resolver(const PreparedJob& prepared, SolverSettings settings)
    : prepared_(prepared),
      settings_(std::move(settings)),
      candidates_(find_candidates(prepared)),
      answers_(prepared.outline) {}

Refinement Resolver::resolve(std::size_t subgame, const Region& region, SolveCallbacks& callbacks,
                             const Refinement* earlier) {
  const std::uint32_t original = candidates_[subgame];
  if (original == kNoIndex || earlier != nullptr) return solve(subgame, region, callbacks, earlier);

  std::optional<Formed> own;
  if (subgame != original) {
    const std::shared_ptr<const Likeness> wanted = likeness_of(original);
    own.emplace(prepared_, region);
    const double tolerance = violation_tolerance(prepared_.job(), prepared_.outline);
    const double leeway = std::min(kSlackOfTolerance * tolerance, kSlackOfUnit) *
                          problem_of(prepared_, subgame, region).unit();
    if (!Likeness(prepared_, own->form).matches(*wanted, leeway)) {
      own.reset();
      return solve(subgame, region, callbacks);
    }
  }
  std::shared_ptr<const Answer> answer = answers_.recall(original);
  const bool is_recalled = answer != nullptr;
  if (!is_recalled) {
    // The form takes less time to make again than its memory is worth meanwhile.
    own.reset();
    answer = subgame == original ? solve_original(original, region, callbacks)
                                 : solve_original(original, prepared_.subgame(original), callbacks);
  }
  const StopScope unstoppable;
  if (!own) own.emplace(prepared_, region);
  Refinement result = answer->refinement;
  result.table = std::move(own->blueprint);
  own->form.scatter(answer->gathered, result.table);
  if (is_recalled) result.solver_seconds = 0;
  return result;
}

Refinement Resolver::solve(std::size_t subgame, const Region& region, SolveCallbacks& callbacks,
                           const Refinement* earlier) try {
  answers_.make_room_for(subgame);
  if (region.layout.entries() >= kLargeEntries) return_free_memory();
  SafetySettings safety = prepared_.job().safety;
  safety.tolerance = violation_tolerance(prepared_.job(), prepared_.outline);
  return refine(problem_of(prepared_, subgame, region), safety, settings_, callbacks, earlier);
} catch (const Infeasible&) {
  refuse_floors(prepared_.job());
}

std::shared_ptr<const Resolver::Answer> Resolver::solve_original(std::uint32_t original,
                                                                 const Region& region,
                                                                 SolveCallbacks& callbacks) {
  auto answer = std::make_shared<Answer>();
  const bool is_hurried = callbacks.seconds_left() < kInfinity;
  answer->refinement = solve(original, region, callbacks);
  const bool is_cut_short =
      answer->refinement.stopped || (is_hurried && !answer->refinement.converged());
  // A stop must not lose the solve for the sake of so little.
  const StopScope unstoppable;
  const CanonicalForm form = Formed(prepared_, region).form;
  answer->gathered = form.gather(std::exchange(answer->refinement.table, {}));
  if (!is_cut_short) answers_.remember(original, answer);
  const std::scoped_lock lock(mutex_);
  likenesses_.try_emplace(original, std::make_shared<Likeness>(prepared_, form));
  return answer;
}

std::shared_ptr<const Resolver::Likeness> Resolver::likeness_of(std::uint32_t original) {
  {
    const std::scoped_lock lock(mutex_);
    if (const auto found = likenesses_.find(original); found != likenesses_.end())
      return found->second;
  }
  auto likeness = std::make_shared<const Likeness>(
      prepared_, Formed(prepared_, prepared_.subgame(original)).form);
  const std::scoped_lock lock(mutex_);
  return likenesses_.try_emplace(original, std::move(likeness)).first->second;
}

}  // namespace efce
