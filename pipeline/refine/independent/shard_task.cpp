#include "pipeline/refine/independent/shard_task.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "efce/version.hpp"
#include "io/files/files.hpp"
#include "io/files/lock_file.hpp"
#include "io/text/number.hpp"
#include "pipeline/refine/independent/resolve.hpp"
#include "pipeline/refine/record.hpp"
#include "pipeline/store/folder.hpp"
#include "pipeline/threads/machine.hpp"

namespace efce {
namespace {

std::filesystem::path checkpoint_file(const PreparedJob& prepared, std::size_t subgame) {
  return RunFolder(prepared.job().output).work() / fmt::format("{}.checkpoint", subgame);
}

/// Keeps a solver's state in the run folder. A checkpoint that is damaged, or is from other
/// settings or another release, is passed over.
class CheckpointedSolve final : public SubgameSolve {
 public:
  CheckpointedSolve(const PreparedJob& prepared, std::size_t subgame, const Worker& worker)
      : SubgameSolve(subgame, worker),
        file_(checkpoint_file(prepared, subgame)),
        seal_{fmt::format("checkpoint {} {:x} {} {}", subgame,
                          settings_hash(prepared.job(), prepared.outline), kVersion, kStateLayout),
              prepared.inputs.fingerprint} {}

  bool should_save() override { return since_saved_.seconds() >= interval_; }

  void save(const Bytes& state) override {
    write_sealed(file_, seal_, state);
    since_saved_ = {};
  }

  std::optional<Bytes> saved() override {
    Bytes state;
    if (check_seal(file_, seal_, &state) != Condition::kWhole) return {};
    return state;
  }

 private:
  std::filesystem::path file_;
  Seal seal_;
  double interval_ = checkpoint_seconds();
  Stopwatch since_saved_;
};

class ShardTask {
 public:
  ShardTask(const Context& context, const PreparedJob& prepared, std::size_t shard,
            const Worker& worker)
      : context_(context),
        prepared_(prepared),
        name_(prepared.shard(shard)),
        worker_(worker),
        old_stamp_(read_stamp(name_.file)) {
    if (check_seal(name_.file, name_.seal) == Condition::kWhole) old_.emplace(name_.file);
  }

  /// Empty if another job wrote the shard first.
  std::optional<ShardOutcome> run(Range<std::uint32_t> batch,
                                  std::span<const std::uint32_t> wanted) {
    const auto is_to_do = [&](std::uint32_t subgame) {
      const SubgameRecord* record = old_record(subgame);
      return std::ranges::binary_search(wanted, subgame) &&
             (record == nullptr || !is_settled(*record, prepared_.job(), prepared_.outline));
    };
    // Another job on this folder may have done the work in the meantime.
    if (std::ranges::none_of(wanted, is_to_do)) return ShardOutcome();

    Failure failure;
    for (const auto subgame : batch) {
      const std::size_t before = added_;
      if (is_to_do(subgame) && !stopped_) {
        const Failure own = Failure::of([&] { add_refined(subgame); });
        if (own && !failure)
          failure = {own.code, fmt::format("subgame {}: {}", subgame, own.message), own.cause};
      }
      if (added_ == before && old_record(subgame) != nullptr) add_old(subgame);
    }
    if (added_ > 0 && !commit()) return {};
    for (const auto subgame : finished_) remove_path(checkpoint_file(prepared_, subgame));
    failure.raise();
    if (stopped_) throw IncompleteError("stopped");
    return ShardOutcome{std::ssize(finished_), welfare_lost_};
  }

 private:
  /// Writing over another job's shard could lose subgames, or a result that rests on it.
  bool commit() {
    const LockFile lock(name_.file);
    if (read_stamp(name_.file) != old_stamp_) return false;
    RunFolder(prepared_.job().output).withdraw_result();
    std::move(writer_).write(name_);
    return true;
  }

  [[nodiscard]] const SubgameRecord* old_record(std::uint32_t subgame) const {
    return old_ ? old_->find(subgame) : nullptr;
  }

  void add_old(std::uint32_t subgame) {
    // The shard's new tables cannot be written without its old ones.
    const StopScope unstoppable;
    const Region region = prepared_.subgame(subgame, Names::kWith);
    Table table(region.layout.own_entries());
    old_->read_table(subgame, table);
    writer_.add(*old_record(subgame), region, std::move(table), old_->trace(subgame));
  }

  /// What the shard holds of the subgame, to start from. A solve that was stopped under the present
  /// settings goes on from its checkpoint instead, and so ends as if it had never stopped.
  [[nodiscard]] std::optional<Refinement> earlier(std::uint32_t subgame) const {
    const SubgameRecord* record = old_record(subgame);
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
                      .method = record->method};
  }

  void add_refined(std::uint32_t subgame) try {
    stopped_ = added_ > 0 && worker_.should_stop();
    if (stopped_) return;
    const RecordKeeper keeper(prepared_, subgame, context_.cluster().rank(), worker_.thread());
    CheckpointedSolve solve(prepared_, subgame, worker_);
    const Region region = prepared_.subgame(subgame, Names::kWith);
    const std::optional<Refinement> before = earlier(subgame);
    Refinement result = resolve(prepared_, subgame, region, solve, before ? &*before : nullptr);
    stopped_ = result.stopped;
    // A whole game's first plan is stored even so, that its distance from equilibrium can be told.
    if (stopped_ && (!seeks_equilibrium(prepared_.inputs.mode) || before)) return;

    if (before && !seeks_equilibrium(prepared_.inputs.mode) && !result.converged())
      welfare_lost_ += std::max(0.0, before->welfare - result.welfare);
    SubgameRecord record = keeper.record(result);
    writer_.add(std::move(record), region, std::move(result.table), result.trace);
    ++added_;
    if (!stopped_) finished_.push_back(subgame);
  } catch (const Interrupted&) {
    stopped_ = true;
  }

  const Context& context_;
  const PreparedJob& prepared_;
  ShardName name_;
  const Worker& worker_;
  std::string old_stamp_;
  std::optional<ShardReader> old_;
  ShardWriter writer_;
  std::size_t added_ = 0;
  std::vector<std::uint32_t> finished_;
  double welfare_lost_ = 0;
  bool stopped_ = false;
};

}  // namespace

ShardOutcome refine_shard(const Context& context, const PreparedJob& prepared, std::size_t shard,
                          Range<std::uint32_t> batch, std::span<const std::uint32_t> wanted,
                          const Worker& worker) {
  for (;;) {
    if (const auto outcome = ShardTask(context, prepared, shard, worker).run(batch, wanted))
      return *outcome;
  }
}

void remove_checkpoints(const PreparedJob& prepared,
                        const std::function<bool(std::int64_t)>& is_spent) {
  std::error_code ignored;
  for (const auto& entry :
       std::filesystem::directory_iterator(RunFolder(prepared.job().output).work(), ignored)) {
    const auto subgame = parse_integer(entry.path().stem().string());
    if (subgame && entry.path() == checkpoint_file(prepared, *subgame) && is_spent(*subgame))
      remove_path(entry.path());
  }
}

}  // namespace efce
