#include "pipeline/aggregate/aggregate.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "io/files/files.hpp"
#include "io/files/hash.hpp"
#include "io/json/summary.hpp"
#include "io/store/records.hpp"
#include "io/text/message.hpp"
#include "model/decomposition/borrowed.hpp"
#include "model/plan/consistency.hpp"
#include "pipeline/job/sizing.hpp"
#include "pipeline/prepare/warnings.hpp"
#include "pipeline/ranks/stage.hpp"
#include "pipeline/refine/independent/inventory.hpp"
#include "pipeline/store/folder.hpp"

namespace efce {
namespace {

PerPlayer<std::vector<Ownership>> list_owned(const Region& region, std::int64_t subgame) {
  PerPlayer<std::vector<Ownership>> owned;
  for (const Player player : {0, 1}) {
    const SequenceTree& tree = region.trees[player];
    std::vector<std::int64_t> numbers;
    for (const Infoset infoset : tree.infosets_below(kEmptySequence)) {
      if (tree[infoset].own) numbers.push_back(stored_number(tree, infoset));
    }
    std::ranges::sort(numbers);
    auto& runs = owned[player];
    for (const std::int64_t number : numbers) {
      if (runs.empty() || number - runs.back().count != runs.back().first_number)
        runs.push_back({number, 0, subgame});
      ++runs.back().count;
    }
  }
  return owned;
}

struct AuditedSubgame {
  SubgameRecord record;
  Audit audit;
  PerPlayer<std::vector<Ownership>> owned;

  void transfer(Archive& archive) {
    transfer_record(archive, record);
    archive(audit, owned);
  }
};

struct AuditedShard {
  Condition condition = Condition::kMissing;
  std::vector<AuditedSubgame> subgames;

  void transfer(Archive& archive) { archive(condition, subgames); }
};

class Aggregator {
 public:
  /// It reads the shards, unless `held` is given.
  Aggregator(const Context& context, const PreparedJob& prepared, std::size_t listed,
             const HeldTables* held = nullptr)
      : context_(context),
        prepared_(prepared),
        held_(held),
        batches_(prepared.outline.shards()),
        validator_(prepared.trunk(), prepared.slots, standard_of(prepared, listed)) {}

  void audit_all() {
    if (prepared_.job().joint) {
      trunk_gap_ = Failure::of([&] { context_.cluster().together([&] { read_trunk(); }); });
      if (trunk_gap_) return;
    }
    if (context_.cluster().is_coordinator())
      result_.subgames.resize(prepared_.outline.subgames.size());
    Stage stage{.name = "validating",
                .resident_memory = resident_memory(prepared_, context_.capacities())};
    for (const auto batch : batches_) stage.costs.push_back(validating_cost(prepared_, batch));
    stage.work = [&](std::size_t shard, const Worker& worker) {
      return pack(held_ != nullptr ? audit_held(shard, worker) : audit_shard(shard, worker));
    };
    stage.collect = [&](std::size_t shard, Bytes bytes) {
      add(shard, unpack<AuditedShard>(std::move(bytes)));
    };
    run_stage(context_, stage);
  }

  /// On the coordinator. Damage counts for more than a gap.
  void require_all_shards() {
    trunk_gap_.raise();
    std::ranges::sort(missing_);
    if (!damaged_.empty()) {
      const auto& [shard, condition] = *damaged_.begin();
      throw ValidationError(fmt::format(
          "{} {}{}. `efce refine` or `efce run` does such shards again",
          prepared_.shard(shard).file.string(), describe(condition),
          damaged_.size() > 1 ? fmt::format(", and {} more are not whole", damaged_.size() - 1)
                              : ""));
    }
    if (missing_.empty()) return;
    const ShardName name = prepared_.shard(prepared_.outline.subgames[missing_.front()].shard);
    const bool has_file = check_seal(name.file, name.seal, nullptr, 0) != Condition::kMissing;
    throw IncompleteError(fmt::format("{} {}: {} of {} subgames {} still to refine ({})",
                                      name.file.string(),
                                      has_file ? "is missing a subgame" : "is missing",
                                      missing_.size(), prepared_.outline.subgames.size(),
                                      missing_.size() == 1 ? "is" : "are", ranges_text(missing_)));
  }

  Verdict conclude() {
    Table table = prepared_.inputs.blueprint->table(prepared_.trunk());
    Verdict verdict = std::move(validator_).conclude(table, trunk_ ? trunk_->table : table);
    if (trunk_) table = std::move(trunk_->table);
    if (held_ == nullptr) result_.trunk.add(prepared_.trunk(), std::move(table));
    return verdict;
  }

  /// The verdict, with the solvers' claims and the index. Nothing may follow.
  StoredResult take_result(const Verdict& verdict, std::int64_t refined_now) {
    Summary& summary = result_.summary = verdict.summary;
    summary.subgames = {.total = std::ssize(result_.subgames),
                        .done = std::ssize(result_.subgames),
                        .refined_now = refined_now};
    summary.welfare.upper_bound = summary.welfare.refined;
    for (SubgameRecord& record : result_.subgames) {
      summary.subgames.converged += record.converged ? 1 : 0;
      summary.terminations.add(record.termination);
      summary.welfare.upper_bound += record.upper_bound - record.refined_welfare;
      result_.shards.push_back(prepared_.outline.subgames[record.subgame].shard);
    }
    if (trunk_) summary.welfare.upper_bound = trunk_->record.upper_bound;
    summary.optimal = is_optimal(summary, prepared_.job().solver);
    if (seeks_equilibrium(prepared_.inputs.mode)) summary.complete = !unconverged(result_);

    add_owned(list_owned(prepared_.trunk(), kInTrunk));
    for (auto& runs : result_.owners) std::ranges::sort(runs, {}, &Ownership::first_number);
    result_.fingerprint = prepared_.inputs.fingerprint;
    result_.game_fingerprint = prepared_.inputs.game_fingerprint;
    result_.job = stored_job_text(prepared_.job());
    result_.resolved_job = job_json(with_copied_inputs(prepared_.job()));
    result_.triggers = verdict.worst;
    return std::move(result_);
  }

  /// The record of a joint run that has not converged. Of an independent run, it is the first
  /// subgame whose welfare overshoots its bound, or else the first that has not converged.
  [[nodiscard]] std::optional<SubgameRecord> unconverged(const StoredResult& result) const {
    if (trunk_) return trunk_->record.converged ? std::nullopt : std::optional(trunk_->record);
    auto found = std::ranges::find_if(result.subgames, [&](const SubgameRecord& record) {
      return overshoots(record, prepared_.job(), prepared_.outline);
    });
    if (found == result.subgames.end())
      found = std::ranges::find(result.subgames, false, &SubgameRecord::converged);
    return found == result.subgames.end() ? std::nullopt : std::optional(*found);
  }

 private:
  void read_trunk() {
    if (held_ != nullptr) {
      trunk_ = held_->trunk;
      return;
    }
    const ShardName name = prepared_.refined_trunk();
    require_whole(name.file, name.seal,
                  remedy(seeks_equilibrium(prepared_.inputs.mode) ? "solve" : "run",
                         prepared_.job().output, "finishes the joint run"));
    const ShardReader reader(name.file);
    HeldSubgame& trunk =
        trunk_.emplace(HeldSubgame{.table = Table(prepared_.trunk().layout.entries())});
    reader.read_table(kInTrunk, trunk.table);
    trunk.record = *reader.find(kInTrunk);
    trunk.record.converged = meets_tolerances(trunk.record, prepared_.job(), prepared_.outline);
  }

  [[nodiscard]] AuditedShard audit_shard(std::size_t shard, const Worker& worker) const {
    const ShardName name = prepared_.shard(shard);
    AuditedShard result{check_seal(name.file, name.seal)};
    if (result.condition != Condition::kWhole) return result;
    const ShardReader reader(name.file);
    for (const auto subgame : batches_[shard]) {
      worker.throw_if_stopped();
      if (const SubgameRecord* record = reader.find(subgame)) {
        result.subgames.push_back(audit_subgame(
            *record, [&](std::span<double> own) { reader.read_table(subgame, own); }));
      }
    }
    return result;
  }

  [[nodiscard]] AuditedShard audit_held(std::size_t shard, const Worker& worker) const {
    AuditedShard result{Condition::kWhole};
    for (const auto subgame : batches_[shard]) {
      worker.throw_if_stopped();
      const HeldSubgame& held = held_->subgames[subgame];
      result.subgames.push_back(audit_subgame(
          held.record, [&](std::span<double> own) { std::ranges::copy(held.table, own.begin()); }));
    }
    return result;
  }

  /// `read` fills in the subgame's own entries.
  [[nodiscard]] AuditedSubgame audit_subgame(
      const SubgameRecord& claimed, const std::function<void(std::span<double>)>& read) const {
    const std::int64_t subgame = claimed.subgame;
    const Region region = prepared_.subgame(subgame);
    const Table blueprint = prepared_.inputs.blueprint->table(region);
    Table refined = blueprint;
    const auto own = std::span(refined).first(region.layout.own_entries());
    read(own);
    if (trunk_) borrow_entries(prepared_.trunk(), trunk_->table, region, refined);

    AuditedSubgame result{claimed, validator_.audit(subgame, region, blueprint, refined),
                          list_owned(region, subgame)};
    SubgameRecord& record = result.record;
    record.label = prepared_.cut.label(subgame);
    record.blueprint_welfare = result.audit.welfare[0];
    record.refined_welfare = result.audit.welfare[1];
    record.converged = meets_tolerances(record, prepared_.job(), prepared_.outline);
    if (record.converged) record.termination = Termination::kConverged;
    record.table_hash = hash_table(own);
    return result;
  }

  void add(std::size_t shard, AuditedShard audited) {
    if (audited.condition != Condition::kWhole && audited.condition != Condition::kMissing) {
      damaged_.emplace(shard, audited.condition);
    }
    auto next = audited.subgames.begin();
    for (const auto subgame : batches_[shard]) {
      if (next == audited.subgames.end() || next->record.subgame != subgame) {
        missing_.push_back(subgame);
        continue;
      }
      if (std::string& fault = next->audit.inconsistency; !fault.empty() && held_ == nullptr) {
        fault += fmt::format(" ({})", prepared_.shard(shard).file.string());
      }
      validator_.add(next->audit);
      add_owned(next->owned);
      result_.subgames[subgame] = std::move((next++)->record);
    }
  }

  void add_owned(const PerPlayer<std::vector<Ownership>>& owned) {
    for (const Player player : {0, 1})
      std::ranges::copy(owned[player], std::back_inserter(result_.owners[player]));
  }

  const Context& context_;
  const PreparedJob& prepared_;
  const HeldTables* held_;
  std::vector<Range<std::uint32_t>> batches_;
  /// Of a joint run.
  std::optional<HeldSubgame> trunk_;
  Failure trunk_gap_;
  Validator validator_;
  StoredResult result_;
  std::map<std::size_t, Condition> damaged_;
  std::vector<std::uint32_t> missing_;
};

Failure describe_unfinished_solve(const PreparedJob& prepared, const Summary& summary,
                                  const SubgameRecord& record) {
  const bool has_objective = maximises_welfare(prepared.inputs.mode);
  std::string proven =
      fmt::format("the players' exploitabilities sum to {:.3g} ({:.3g} is allowed)",
                  summary.safety.total_excess, summary.safety.allowed);
  if (has_objective) {
    proven += fmt::format(", the plan's welfare is {:.7g}, and no equilibrium has more than {:.7g}",
                          summary.welfare.refined, summary.welfare.upper_bound);
  }
  if (summary.safe && overshoots(record, prepared.job(), prepared.outline))
    proven += ", so that welfare rests on the safety tolerance and is not an equilibrium's";
  return {
      IncompleteError::kExitCode,
      fmt::format("the solve stopped short of an {}equilibrium. What is proven: {}. {}",
                  has_objective ? "optimal " : "", proven, explain_shortfall(prepared, record))};
}

std::string describe_unconverged(const PreparedJob& prepared, const Summary& summary,
                                 const SubgameRecord& first) {
  if (overshoots(first, prepared.job(), prepared.outline)) {
    return fmt::format(
        "{} did not converge, and its welfare rests on the safety tolerance: it is {:.7g}, but no "
        "plan that is exactly safe has more than {:.7g} there. {}",
        prepared.job().joint ? "the joint run" : fmt::format("subgame {}", first.subgame),
        first.refined_welfare, first.upper_bound, explain_shortfall(prepared, first));
  }
  if (prepared.job().joint) {
    return fmt::format(
        "the joint run did not converge. The plan is safe, and no safe plan has more welfare than "
        "{:.7g}. {}",
        summary.welfare.upper_bound, explain_shortfall(prepared, first));
  }
  const auto& [total, done, converged, now] = summary.subgames;
  const std::string outcome =
      maximises_welfare(prepared.inputs.mode)
          ? fmt::format(
                "did not converge. The plan is safe, and no refinement within its safety bounds "
                "has more welfare than {:.7g}",
                summary.welfare.upper_bound)
          : "have no safe plan from self-play, and were mixed with the blueprint to be safe";
  return fmt::format("{} of {} subgames {}. The first is subgame {}. {}", total - converged, total,
                     outcome, first.subgame, explain_shortfall(prepared, first));
}

/// Says what is wrong with a plan that is unsafe or an unfinished solve, and warns of one that is
/// safe but has not converged.
Conclusion draw_conclusion(const Context& context, const PreparedJob& prepared,
                           const Summary& summary, const std::optional<SubgameRecord>& first_short,
                           const Verdict& verdict) {
  Conclusion conclusion{.summary = summary, .mode = prepared.inputs.mode};
  const SubgameRecord* unconverged = first_short ? &*first_short : nullptr;
  if (unconverged != nullptr && !summary.complete &&
      summary.safety.max_flow_error <= kConsistencyTolerance) {
    conclusion.failure = describe_unfinished_solve(prepared, summary, *unconverged);
  } else if (!summary.safe) {
    conclusion.failure = {ValidationError::kExitCode,
                          "the plan is not safe: " + verdict.fault +
                              explain_excess(prepared, summary.safety, unconverged)};
  } else if (unconverged != nullptr) {
    context.warn(describe_unconverged(prepared, summary, *unconverged));
  }
  if (!conclusion.failure) warn_about_rare_advice(context, summary, verdict.regret);
  return conclusion;
}

}  // namespace

Validator::Standard standard_of(const PreparedJob& prepared, std::size_t listed) {
  const JobSpec& job = prepared.job();
  return {.tolerance = job.safety.tolerance,
          .mode = prepared.inputs.mode,
          .listed = listed,
          .scale = job.safety.scale,
          .weights = job.solver.weights};
}

Conclusion aggregate(const Context& context, const PreparedJob& prepared,
                     std::int64_t refined_now) {
  Aggregator aggregator(context, prepared, kListedTriggers);
  aggregator.audit_all();
  Conclusion conclusion = stoppable_on_coordinator(context, "validating", [&]() -> Conclusion {
    if (const Failure gap = Failure::of([&] { aggregator.require_all_shards(); })) {
      RunFolder(prepared.job().output).withdraw_result();
      gap.raise();
    }
    const Verdict verdict = aggregator.conclude();
    const StopScope unstoppable;
    const StoredResult result = aggregator.take_result(verdict, refined_now);
    const RunFolder folder(prepared.job().output);
    if (!result.summary.safe) folder.withdraw_result();
    write_result(folder.path(), result);
    write_file(folder.summary(), summary_text(result.summary, result.resolved_job));
    return draw_conclusion(context, prepared, result.summary, aggregator.unconverged(result),
                           verdict);
  });
  conclusion.job = with_copied_inputs(prepared.job());
  return conclusion;
}

Conclusion aggregate_in_memory(const Context& context, const PreparedJob& prepared,
                               const HeldTables& held, StoredResult& result) {
  Aggregator aggregator(context, prepared, kListedTriggers, &held);
  aggregator.audit_all();
  const Verdict verdict = aggregator.conclude();
  result = aggregator.take_result(verdict, std::ssize(held.subgames));
  return draw_conclusion(context, prepared, result.summary, aggregator.unconverged(result),
                         verdict);
}

std::vector<TriggerRecord> find_worst_triggers(const Context& context, const PreparedJob& prepared,
                                               std::size_t count) {
  Aggregator aggregator(context, prepared, count);
  aggregator.audit_all();
  if (!context.cluster().is_coordinator()) return {};
  aggregator.require_all_shards();
  return aggregator.conclude().worst;
}

}  // namespace efce
