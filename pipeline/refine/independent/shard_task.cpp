#include "pipeline/refine/independent/shard_task.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "efce/version.hpp"
#include "io/text/number.hpp"
#include "pipeline/refine/record.hpp"
#include "pipeline/threads/machine.hpp"

namespace efce {
namespace {

/// A stop during the last polishing may lose this much of the work before it.
constexpr double kSecondsAtRisk = 3;

std::string checkpoint_name(std::int64_t subgame) { return fmt::format("{}.checkpoint", subgame); }

JobSpec without_limits(JobSpec job) {
  job.solver.max_iterations = 0;
  job.solver.max_seconds.reset();
  return job;
}

/// The callbacks of a subgame's solve. They take threads and stops from the worker, and keep the
/// solver's state in the store. A checkpoint that is damaged, or is from other settings or another
/// release, is passed over. The limits are no such setting, so that a job that was stopped can be
/// given a lower one, and ends with the plan that it had got to.
class CheckpointedSolve final : public SolveCallbacks {
 public:
  /// `start` tells the stored refinement that the solve builds on, and is 0 if there is none.
  CheckpointedSolve(const PreparedJob& prepared, TableStore& store, std::int64_t subgame,
                    std::uint64_t start, const Worker& worker)
      : store_(store),
        subgame_(subgame),
        worker_(worker),
        file_{checkpoint_name(subgame),
              fmt::format("checkpoint {} {:x} {:x} {} {}", subgame,
                          settings_hash(without_limits(prepared.job()), prepared.outline), start,
                          kVersion, kStateLayout)} {}

  int threads() override { return worker_.threads(); }
  bool should_stop() override { return worker_.should_stop(); }
  void report(SolverProgress progress) override {
    progress.subgame = subgame_;
    worker_.report(progress);
  }

  bool should_save() override { return store_.is_lasting() && since_saved_.seconds() >= interval_; }
  bool should_save_at_end(bool is_final) override {
    return store_.is_lasting() && !is_final && since_saved_.seconds() >= kSecondsAtRisk;
  }
  void save(const Bytes& state) override {
    store_.save(file_, state);
    since_saved_ = {};
  }
  std::optional<Bytes> saved() override { return store_.load(file_); }

 private:
  TableStore& store_;
  std::int64_t subgame_;
  const Worker& worker_;
  WorkFile file_;
  double interval_ = checkpoint_seconds();
  Stopwatch since_saved_;
};

class ShardTask {
 public:
  /// The draft is begun before the old shard is read, so that it notices every later change.
  ShardTask(const Context& context, const PreparedJob& prepared, TableStore& store,
            Resolver& resolver, std::int64_t shard, const Worker& worker)
      : context_(context),
        prepared_(prepared),
        store_(store),
        resolver_(resolver),
        worker_(worker),
        draft_(store.begin_shard(shard)),
        old_(store.open_shard(shard)) {}

  /// Carries out the order. Returns nothing if another job wrote the shard first.
  std::optional<ShardOutcome> run(const ShardOrder& order) {
    const auto is_to_do = [&](std::uint32_t subgame) {
      const SubgameRecord* record = old_->find(subgame);
      return std::ranges::binary_search(order.wanted, subgame) &&
             (record == nullptr || !is_settled(*record, prepared_.job(), prepared_.outline));
    };
    // Another job on this folder may have done the work in the meantime.
    if (std::ranges::none_of(order.wanted, is_to_do)) return ShardOutcome();

    Failure failure;
    for (const auto subgame : order.batch) {
      const std::size_t before = added_;
      if (is_to_do(subgame) && !stopped_) {
        const Failure own = Failure::of([&] { add_refined(subgame); });
        // What is wrong with the job of a solve is no matter of one subgame.
        const std::string place =
            own.kind == ErrorKind::kInput && prepared_.inputs.is_solved_whole()
                ? ""
                : fmt::format("subgame {}: ", subgame);
        if (own && !failure) failure = {own.kind, place + own.message, own.cause};
      }
      if (added_ == before && old_->find(subgame) != nullptr) add_old(subgame);
    }
    // Writing over another job's shard could lose subgames, or a result that rests on it.
    if (added_ > 0 && !draft_->write_unless_changed()) return {};
    for (const auto subgame : finished_) store_.remove(checkpoint_name(subgame));
    failure.raise();
    if (stopped_) throw Interrupted();
    return ShardOutcome{std::ssize(finished_), welfare_lost_};
  }

 private:
  void add_old(std::uint32_t subgame) {
    // The shard's new tables cannot be written without its old ones.
    const StopScope unstoppable;
    const Region region = prepared_.subgame(subgame, draft_->names());
    Table table(region.layout.own_entries());
    old_->read_table(subgame, table);
    draft_->add(*old_->find(subgame), region, std::move(table), old_->trace(subgame),
                old_->mixture(subgame));
  }

  /// What the shard holds of the subgame, to start from. A solve that was stopped under the present
  /// settings goes on from its checkpoint instead, and so ends as if it had never stopped.
  [[nodiscard]] std::optional<Refinement> earlier(std::uint32_t subgame) const {
    const SubgameRecord* record = old_->find(subgame);
    if (record == nullptr ||
        record->settings == stopped_settings_hash(prepared_.job(), prepared_.outline))
      return {};
    // Without an objective no safe table is better than another, and the seed alone decides.
    if (prepared_.inputs.mode == Mode::kFindSafePlan) return {};
    Table table(record->entries);
    old_->read_table(subgame, table);
    return Refinement{.table = std::move(table),
                      .welfare = record->refined_welfare,
                      .upper_bound = record->upper_bound,
                      .violation = record->violation,
                      .method = record->method,
                      .mixture = old_->mixture(subgame)};
  }

  void add_refined(std::uint32_t subgame) try {
    stopped_ = added_ > 0 && worker_.should_stop();
    if (stopped_) return;
    const RecordKeeper keeper(prepared_, subgame, context_.cluster().rank(), worker_.thread());
    const Region region = prepared_.subgame(subgame, draft_->names());
    const std::optional<Refinement> before = earlier(subgame);
    CheckpointedSolve solve(prepared_, store_, subgame,
                            before ? old_->find(subgame)->table_hash : 0, worker_);
    Refinement result = resolver_.resolve(subgame, region, solve, before ? &*before : nullptr);
    stopped_ = result.stopped;
    // A whole game's first plan is stored even so, that its distance from equilibrium can be told.
    if (stopped_ && (!seeks_equilibrium(prepared_.inputs.mode) || before)) return;

    if (before && !seeks_equilibrium(prepared_.inputs.mode) && !result.converged())
      welfare_lost_ += std::max(0.0, before->welfare - result.welfare);
    SubgameRecord record = keeper.record(result);
    draft_->add(std::move(record), region, std::move(result.table), result.trace, result.mixture);
    ++added_;
    if (!stopped_) finished_.push_back(subgame);
  } catch (const Interrupted&) {
    stopped_ = true;
  }

  const Context& context_;
  const PreparedJob& prepared_;
  TableStore& store_;
  Resolver& resolver_;
  const Worker& worker_;
  std::unique_ptr<ShardDraft> draft_;
  std::unique_ptr<StoredShard> old_;
  std::size_t added_ = 0;
  std::vector<std::uint32_t> finished_;
  double welfare_lost_ = 0;
  bool stopped_ = false;
};

}  // namespace

ShardOutcome refine_shard(const Context& context, const PreparedJob& prepared, TableStore& store,
                          Resolver& resolver, const ShardOrder& order, const Worker& worker) {
  for (;;) {
    if (const auto outcome =
            ShardTask(context, prepared, store, resolver, order.shard, worker).run(order))
      return *outcome;
  }
}

void remove_checkpoints(TableStore& store, const std::set<std::int64_t>& subgames) {
  for (const std::string& name : store.list("")) {
    const auto subgame = parse_integer(name.substr(0, name.find('.')));
    if (subgame && name == checkpoint_name(*subgame) && subgames.contains(*subgame))
      store.remove(name);
  }
}

}  // namespace efce
