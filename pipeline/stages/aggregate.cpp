#include "pipeline/stages/aggregate.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "io/files.hpp"
#include "io/hash.hpp"
#include "io/store/columns.hpp"
#include "io/summary_json.hpp"
#include "model/flow.hpp"
#include "pipeline/parallel/stage.hpp"
#include "pipeline/run/folder.hpp"
#include "pipeline/run/sizing.hpp"
#include "pipeline/stages/inventory.hpp"
#include "pipeline/stages/validator.hpp"
#include "pipeline/stages/warnings.hpp"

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
    kSubgameColumns([&](const char* /*name*/, auto field) { archive(record.*field); });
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
  Aggregator(const Context& context, const Study& study, std::size_t listed)
      : context_(context),
        study_(study),
        batches_(study.prepared.shards()),
        validator_(study.trunk(), study.slots,
                   {study.job().safety.tolerance, study.inputs.whole_game, listed,
                    study.job().safety.scale}) {}

  void audit_all() {
    if (context_.cluster().is_leader()) result_.subgames.resize(study_.prepared.subgames.size());
    Stage stage{.name = "validating",
                .resident_memory = resident_memory(study_, context_.capacities())};
    for (const auto batch : batches_) stage.costs.push_back(validating_cost(study_, batch));
    stage.work = [&](std::size_t shard, const Worker& worker) {
      return pack(audit_shard(shard, worker));
    };
    stage.collect = [&](std::size_t shard, Bytes bytes) {
      add(shard, unpack<AuditedShard>(std::move(bytes)));
    };
    run_stage(context_, stage);
  }

  /// On the leader. Damage counts for more than a gap.
  void require_all_shards() {
    std::ranges::sort(missing_);
    if (!damaged_.empty()) {
      const auto& [shard, condition] = *damaged_.begin();
      throw ValidationError(fmt::format(
          "{} {}{}. `efce refine` or `efce run` does such shards again",
          study_.shard(shard).file.string(), describe(condition),
          damaged_.size() > 1 ? fmt::format(", and {} more are not whole", damaged_.size() - 1)
                              : ""));
    }
    if (missing_.empty()) return;
    const ShardName name = study_.shard(study_.prepared.subgames[missing_.front()].shard);
    const bool has_file = check_seal(name.file, name.seal, nullptr, 0) != Condition::kMissing;
    throw IncompleteError(fmt::format("{} {}: {} of {} subgames {} still to refine ({})",
                                      name.file.string(),
                                      has_file ? "is missing a subgame" : "is missing",
                                      missing_.size(), study_.prepared.subgames.size(),
                                      missing_.size() == 1 ? "is" : "are", ranges_text(missing_)));
  }

  Verdict conclude() {
    Table table = study_.inputs.blueprint->table(study_.trunk());
    Verdict verdict = std::move(validator_).conclude(table);
    result_.trunk.add(study_.trunk(), std::move(table));
    return verdict;
  }

  /// Completes the summary with the solvers' claims, and writes result.h5 and then summary.json.
  Summary write(Verdict verdict, std::int64_t refined_now) {
    Summary& summary = result_.summary = verdict.summary;
    summary.subgames = {std::ssize(result_.subgames), std::ssize(result_.subgames), 0, refined_now};
    summary.welfare.upper_bound = summary.welfare.refined;
    for (SubgameRecord& record : result_.subgames) {
      summary.subgames.converged += record.converged ? 1 : 0;
      summary.welfare.upper_bound += record.upper_bound - record.refined_welfare;
      result_.shards.push_back(study_.prepared.subgames[record.subgame].shard);
    }
    if (study_.inputs.whole_game)
      summary.complete = summary.subgames.converged == summary.subgames.total;

    add_owned(list_owned(study_.trunk(), kInTrunk));
    for (auto& runs : result_.owners) std::ranges::sort(runs, {}, &Ownership::first_number);
    result_.fingerprint = study_.inputs.fingerprint;
    result_.game_fingerprint = study_.inputs.game_fingerprint;
    result_.job = stored_job_text(study_.job());
    result_.triggers = std::move(verdict.worst);
    const RunFolder folder(study_.job().output);
    if (!summary.safe) folder.withdraw_result();
    write_result(folder.path(), result_);
    write_file(folder.summary(), summary_text(summary));
    return summary;
  }

  [[nodiscard]] const SubgameRecord* first_unconverged() const {
    const auto found = std::ranges::find(result_.subgames, false, &SubgameRecord::converged);
    return found == result_.subgames.end() ? nullptr : &*found;
  }

 private:
  [[nodiscard]] AuditedShard audit_shard(std::size_t shard, const Worker& worker) const {
    const ShardName name = study_.shard(shard);
    AuditedShard result{check_seal(name.file, name.seal)};
    if (result.condition != Condition::kWhole) return result;
    const ShardReader reader(name.file);
    for (const auto subgame : batches_[shard]) {
      worker.throw_if_stopped();
      if (reader.find(subgame) != nullptr)
        result.subgames.push_back(audit_subgame(reader, subgame));
    }
    return result;
  }

  [[nodiscard]] AuditedSubgame audit_subgame(const ShardReader& reader,
                                             std::uint32_t subgame) const {
    const Region region = study_.subgame(subgame);
    const Table blueprint = study_.inputs.blueprint->table(region);
    Table refined = blueprint;
    const auto own = std::span(refined).first(region.layout.own_entries());
    reader.read_table(subgame, own);

    AuditedSubgame result{*reader.find(subgame),
                          validator_.audit(subgame, region, blueprint, refined),
                          list_owned(region, subgame)};
    SubgameRecord& record = result.record;
    record.label = study_.cut.label(subgame);
    record.blueprint_welfare = result.audit.welfare[0];
    record.refined_welfare = result.audit.welfare[1];
    record.converged = meets_tolerances(record, study_.job(), study_.prepared);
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
      if (std::string& fault = next->audit.flow_fault; !fault.empty()) {
        fault += fmt::format(" ({})", study_.shard(shard).file.string());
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
  const Study& study_;
  std::vector<Range<std::uint32_t>> batches_;
  Validator validator_;
  Result result_;
  std::map<std::size_t, Condition> damaged_;
  std::vector<std::uint32_t> missing_;
};

Failure describe_unfinished_solve(const Study& study, const Summary& summary,
                                  const SubgameRecord& record) {
  const bool has_objective = study.job().solver.objective == Objective::kWelfare;
  std::string proven =
      fmt::format("the players' exploitabilities sum to {:.3g} ({:.3g} is allowed)",
                  summary.safety.total_excess, summary.safety.allowed);
  if (has_objective) {
    proven += fmt::format(", the plan's welfare is {:.7g}, and no equilibrium has more than {:.7g}",
                          summary.welfare.refined, summary.welfare.upper_bound);
  }
  return {IncompleteError::kExitCode,
          fmt::format("the solve stopped short of an {}equilibrium. What is proven: {}. {}",
                      has_objective ? "optimal " : "", proven, explain_shortfall(study, record))};
}

std::string describe_unconverged(const Study& study, const Summary& summary,
                                 const SubgameRecord& first) {
  const auto& [total, done, converged, now] = summary.subgames;
  const std::string outcome =
      study.job().solver.objective == Objective::kWelfare
          ? fmt::format(
                "did not converge. The plan is safe, and no refinement within its safety bounds "
                "has more welfare than {:.7g}",
                summary.welfare.upper_bound)
          : "have no safe plan from self-play, and were mixed with the blueprint to be safe";
  return fmt::format("{} of {} subgames {}. The first is subgame {}. {}", total - converged, total,
                     outcome, first.subgame, explain_shortfall(study, first));
}

}  // namespace

Conclusion aggregate(const Context& context, const Study& study, std::int64_t refined_now) {
  Aggregator aggregator(context, study, kListedTriggers);
  aggregator.audit_all();
  return context.cluster().on_leader([&]() -> Conclusion {
    if (const Failure gap = Failure::of([&] { aggregator.require_all_shards(); })) {
      RunFolder(study.job().output).withdraw_result();
      gap.raise();
    }
    const Verdict verdict = aggregator.conclude();
    const Summary summary = aggregator.write(verdict, refined_now);
    Conclusion conclusion{summary, study.inputs.whole_game, study.job().solver.objective};
    const SubgameRecord* unconverged = aggregator.first_unconverged();
    if (unconverged != nullptr && !summary.complete &&
        summary.safety.max_flow_error <= kFlowTolerance) {
      conclusion.failure = describe_unfinished_solve(study, summary, *unconverged);
    } else if (!summary.safe) {
      conclusion.failure = {ValidationError::kExitCode,
                            "the plan is not safe: " + verdict.fault +
                                explain_excess(study, summary.safety, unconverged)};
    } else if (unconverged != nullptr) {
      context.warn(describe_unconverged(study, summary, *unconverged));
    }
    return conclusion;
  });
}

std::vector<TriggerRecord> find_worst_triggers(const Context& context, const Study& study,
                                               std::size_t count) {
  Aggregator aggregator(context, study, count);
  aggregator.audit_all();
  if (!context.cluster().is_leader()) return {};
  aggregator.require_all_shards();
  return aggregator.conclude().worst;
}

}  // namespace efce
