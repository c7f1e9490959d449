#include "pipeline/play/online_plan.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <unistd.h>

#include "pipeline/job/sizing.hpp"
#include "pipeline/refine/refiner.hpp"
#include "pipeline/threads/interruption.hpp"
#include "solvers/parallel/affinity.hpp"

namespace efce {
namespace {

/// Progress is shown this often, and so not at all for a subgame that takes less.
constexpr double kSecondsBetweenReports = 1;

/// Gives a subgame all the threads, and shows its progress.
class Unhurried final : public SolveCallbacks {
 public:
  Unhurried(const Context& context, std::size_t subgame)
      : context_(context), subgame_(static_cast<std::int64_t>(subgame)) {}

  int threads() override { return context_.threads(); }

  void report(SolverProgress solver) override {
    if (since_shown_.seconds() < kSecondsBetweenReports) return;
    since_shown_ = {};
    solver.subgame = subgame_;
    context_.progress({.stage = "solving", .total = 1, .solver = solver});
  }

 private:
  const Context& context_;
  std::int64_t subgame_;
  Stopwatch since_shown_;
};

/// Steers a search in the background. Once its deadline has passed nobody waits for it, so it goes
/// on to its end, and leaves a thread to the players.
class Hurried final : public SolveCallbacks {
 public:
  /// `region_seconds` is what building the subgame took.
  Hurried(int threads, const Deadline& deadline, double region_seconds,
          const std::atomic<bool>& is_unwanted)
      : threads_(threads),
        deadline_(deadline),
        // The last batch, and making a table of the plan, take about ten times that.
        reserve_(std::min(10 * region_seconds + deadline.seconds / 20, deadline.seconds / 2)),
        is_unwanted_(is_unwanted) {}

  int threads() override { return is_awaited() ? threads_ : std::max(1, threads_ - 1); }
  bool should_stop() override { return is_stopping_ = is_unwanted_; }
  /// A search that is stopped would otherwise go on polishing a plan that nobody wants.
  double seconds_left() override {
    if (is_stopping_) return 0;
    return is_awaited() ? deadline_.seconds_left() - reserve_ : kInfinity;
  }

 private:
  [[nodiscard]] bool is_awaited() const {
    return deadline_.seconds < kInfinity && deadline_.seconds_left() > 0;
  }

  int threads_;
  Deadline deadline_;
  double reserve_;
  const std::atomic<bool>& is_unwanted_;
  bool is_stopping_ = false;
};

SolverSettings without_time_limit(SolverSettings settings) {
  settings.max_seconds.reset();
  return settings;
}

std::int64_t checked_room(const PreparedJob& prepared, const Context& context) {
  refiner_of(prepared.job()).require_apart(prepared.job(), Wish::kResolveInPlay);
  check_memory(prepared, context.capacities());
  const std::int64_t room = room_for_playing(prepared, context.capacities().front(), true);
  // Under a budget, each table that is held may have a better one waiting for the next game.
  return prepared.job().solver.max_seconds ? room / 2 : room;
}

}  // namespace

std::string budget_setting(double seconds) {
  // Past the ends of the key's range, a budget is as good as no time, or as all the time.
  return fmt::format("solver.max_seconds={}", std::clamp(seconds, 1e-9, 1e9));
}

OnlinePlan::OnlinePlan(const PreparedJob& prepared, const Context& context)
    : Plan(prepared, blueprint_tables(prepared), checked_room(prepared, context)),
      context_(context),
      resolver_(prepared, without_time_limit(prepared.job().solver)) {}

void OnlinePlan::between_games() {
  if (!background_) return;
  // Once memory is full, a better table would only push out another.
  if (is_full()) cut_short_.clear();
  for (const std::size_t subgame : std::exchange(cut_short_, {})) background().queue(subgame);
  for (Held& better : background().take_finished()) hold(std::move(better));
}

void OnlinePlan::rest() {
  if (process_ != getpid()) std::ignore = background_.release();
  background_.reset();
}

Plan::Held OnlinePlan::load(std::size_t subgame) {
  if (const auto budget = prepared().job().solver.max_seconds)
    return load_within_budget(subgame, *budget);
  const AffinityKeeper keeper;
  Unhurried callbacks(context_, subgame);
  return resolve(subgame, prepared().subgame(subgame), callbacks);
}

Plan::Held OnlinePlan::load_within_budget(std::size_t subgame, double seconds) {
  const Deadline deadline{.seconds = seconds};
  background().ask_for(subgame, deadline);
  // The blueprint's table is made meanwhile, as there will be no time for that afterwards.
  auto unrefined = fetch(subgame);
  unrefined->converged = false;
  Held best;
  while (true) {
    best = background().await(std::clamp(deadline.seconds_left(), 0.0, kSecondsBetweenReports));
    if (best || deadline.seconds_left() <= 0) break;
    context_.progress({.stage = "solving", .total = 1});
  }
  if (!best) best = std::move(unrefined);
  if (best->converged != true) cut_short_.push_back(subgame);
  return best;
}

Plan::Held OnlinePlan::resolve(std::size_t subgame, Region region, SolveCallbacks& callbacks) {
  auto loaded = std::make_shared<LoadedRegion>(subgame, std::move(region), Table());
  Refinement refinement = resolver_.resolve(subgame, loaded->region, callbacks);
  if (refinement.stopped) throw Interrupted();
  loaded->converged = refinement.converged();
  loaded->table = std::move(refinement.table);
  return loaded;
}

Background& OnlinePlan::background() {
  if (process_ != getpid()) rest();
  if (background_) return *background_;
  process_ = getpid();
  background_ = std::make_unique<Background>(
      [this](std::size_t subgame, const Deadline& deadline, const std::atomic<bool>& is_unwanted) {
        const StopScope scope([&] {
          if (is_unwanted) throw Interrupted();
        });
        const Stopwatch watch;
        Region region = prepared().subgame(subgame);
        Hurried callbacks(context_.threads(), deadline, watch.seconds(), is_unwanted);
        return resolve(subgame, std::move(region), callbacks);
      });
  return *background_;
}

}  // namespace efce
