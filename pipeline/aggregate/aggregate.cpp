#include "pipeline/aggregate/aggregate.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "io/files/hash.hpp"
#include "io/store/records.hpp"
#include "io/text/terms.hpp"
#include "model/decomposition/borrowed.hpp"
#include "pipeline/ranks/stage.hpp"
#include "pipeline/refine/refiner.hpp"
#include "pipeline/store/folder.hpp"

namespace efce {
namespace {

ByPlayer<std::vector<Ownership>> list_owned(const Region& region, std::int64_t subgame) {
  ByPlayer<std::vector<Ownership>> owned(region.trees.size());
  for (const Player player : region.players()) {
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

/// Writes ascending numbers as ranges, such as "0,3,7-9", cut short if the text is long.
std::string ranges_text(std::span<const std::uint32_t> numbers) {
  constexpr std::size_t kLongest = 100;
  std::string text;
  for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
    if (text.size() > kLongest) return text + ",...";
    while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) ++last;
    text += fmt::format("{}{}", text.empty() ? "" : ",", numbers[first]);
    if (last > first) text += fmt::format("-{}", numbers[last]);
  }
  return text;
}

struct AuditedSubgame {
  SubgameRecord record;
  Audit audit;
  ByPlayer<std::vector<Ownership>> owned;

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
  Aggregator(const Context& context, const PreparedJob& prepared, const TableStore& store,
             std::size_t listed)
      : context_(context),
        prepared_(prepared),
        store_(store),
        batches_(prepared.outline.shards()),
        validator_(prepared.trunk(), prepared.slots, standard_of(prepared, listed)) {}

  void audit_all() {
    trunk_gap_ = Failure::of([&] { context_.cluster().together([&] { read_trunk(); }); });
    if (trunk_gap_) return;
    if (context_.cluster().is_coordinator())
      result_.subgames.resize(prepared_.outline.subgames.size());
    Stage stage{.name = "validating",
                .resident_memory = resident_memory(prepared_, context_.capacities())};
    for (const auto batch : batches_) stage.costs.push_back(validating_cost(prepared_, batch));
    stage.work = [&](std::size_t shard, const Worker& worker) {
      return pack(audit_shard(shard, worker));
    };
    stage.collect = [&](std::size_t shard, Bytes bytes) {
      add(shard, unpack<AuditedShard>(std::move(bytes)));
    };
    run_stage(context_, stage);
  }

  // Only the coordinator makes the calls below, in this order.

  /// Throws if a shard is damaged or missing. Damage counts for more than a gap.
  void require_all_shards() {
    trunk_gap_.raise();
    if (missing_.empty()) return;
    const auto is_damaged = [](const auto& entry) { return is_faulty(entry.second); };
    if (const auto damaged = std::ranges::count_if(lacking_, is_damaged); damaged > 0) {
      const auto& [shard, condition] = *std::ranges::find_if(lacking_, is_damaged);
      throw ValidationError(
          fmt::format("{} {}{}. {}", store_.place_of(shard), describe(condition),
                      damaged > 1 ? fmt::format(", and {} more are not whole", damaged - 1) : "",
                      remedy("run", prepared_.job().output, "does such shards again")));
    }
    std::ranges::sort(missing_);
    const auto& [shard, condition] = *lacking_.begin();
    throw IncompleteError(
        fmt::format("{} {}: {} of {} subgames {} still to refine ({})", store_.place_of(shard),
                    condition == Condition::kWhole ? "is missing a subgame" : "is missing",
                    missing_.size(), prepared_.outline.subgames.size(),
                    missing_.size() == 1 ? "is" : "are", ranges_text(missing_)));
  }

  Verdict judge() {
    Table blueprint = prepared_.inputs.blueprint->table(prepared_.trunk());
    Verdict verdict = std::move(validator_).conclude(blueprint, whole_ ? trunk_ : blueprint);
    if (!whole_) trunk_ = std::move(blueprint);
    return verdict;
  }

  /// Adds the solvers' claims and the index to the verdict, and gives all of it to the store.
  Conclusion conclude(const Verdict& verdict, std::int64_t refined_now, TableStore& store) {
    std::vector<SubgameRecord> shortfalls;
    const auto searches = whole_ ? std::span(&*whole_, 1) : std::span(result_.subgames);
    std::ranges::remove_copy(searches, std::back_inserter(shortfalls), true,
                             &SubgameRecord::converged);
    Summary summary = summarise(verdict, refined_now);
    if (seeks_equilibrium(prepared_.inputs.mode))
      summary.complete = is_solve_complete(prepared_, summary, shortfalls);
    summary.optimal = is_optimal(summary, prepared_.job().solver);

    for (const SubgameOutline& subgame : prepared_.outline.subgames)
      result_.shards.push_back(subgame.shard);
    add_owned(list_owned(prepared_.trunk(), kInTrunk));
    for (auto& runs : result_.owners) std::ranges::sort(runs, {}, &Ownership::first_number);
    result_.format_version = format_version_of(prepared_.inputs);
    result_.fingerprint = prepared_.inputs.fingerprint;
    result_.game_fingerprint = prepared_.inputs.game_fingerprint;
    result_.job = stored_job_text(prepared_.job());
    result_.resolved_job = job_json(with_copied_inputs(prepared_.job()));
    result_.summary = summary;
    result_.triggers = verdict.worst;
    store.keep_result(std::move(result_), prepared_.trunk(), std::move(trunk_));
    return draw_conclusion(context_, prepared_, summary, shortfalls, verdict);
  }

 private:
  [[nodiscard]] Summary summarise(const Verdict& verdict, std::int64_t refined_now) const {
    Summary summary = verdict.summary;
    name_players(prepared_.cut.game(), summary.game);
    summary.subgames = {.total = std::ssize(result_.subgames),
                        .done = std::ssize(result_.subgames),
                        .refined_now = refined_now};
    summary.welfare.upper_bound = summary.welfare.refined;
    for (const SubgameRecord& record : result_.subgames) {
      summary.subgames.converged += record.converged ? 1 : 0;
      summary.terminations.add(record.termination);
      summary.welfare.upper_bound += record.upper_bound - record.refined_welfare;
    }
    if (whole_) summary.welfare.upper_bound = whole_->upper_bound;
    return summary;
  }

  /// A stored claim is held to the present tolerances, which need not be those that it was made
  /// for.
  void judge_claim(SubgameRecord& record) const {
    record.converged = meets_tolerances(record, prepared_.job(), prepared_.outline);
    if (record.converged) {
      record.termination = Termination::kConverged;
    } else if (record.termination == Termination::kConverged &&
               record.settings == settings_hash(prepared_.job(), prepared_.outline)) {
      // The solver's own sums met these very tolerances, and the validator's do not.
      record.termination = Termination::kNumericalTrouble;
    }
  }

  void read_trunk() {
    const auto shard = refiner_of(prepared_.job()).open_trunk(store_);
    if (!shard) return;
    require_whole(store_.place_of(kInTrunk), shard->condition(),
                  remedy(seeks_equilibrium(prepared_.inputs.mode) ? "solve" : "run",
                         prepared_.job().output, "finishes the joint run"));
    trunk_.resize(prepared_.trunk().layout.entries());
    shard->read_table(kInTrunk, trunk_);
    judge_claim(whole_.emplace(shard->records().front()));
  }

  [[nodiscard]] AuditedShard audit_shard(std::size_t number, const Worker& worker) const {
    const auto shard = store_.open_shard(static_cast<std::int64_t>(number));
    AuditedShard result{shard->condition()};
    for (const auto subgame : batches_[number]) {
      worker.throw_if_stopped();
      if (const SubgameRecord* record = shard->find(subgame))
        result.subgames.push_back(audit_subgame(*record, *shard));
    }
    return result;
  }

  [[nodiscard]] AuditedSubgame audit_subgame(const SubgameRecord& claimed,
                                             const StoredShard& shard) const {
    const std::int64_t subgame = claimed.subgame;
    const Region region = prepared_.subgame(subgame);
    const Table blueprint = prepared_.inputs.blueprint->table(region);
    Table refined = blueprint;
    const auto own = std::span(refined).first(region.layout.own_entries());
    shard.read_table(subgame, own);
    if (whole_) borrow_entries(prepared_.trunk(), trunk_, region, refined);

    const Mixture mixture = shard.mixture(subgame);
    const bool needs_mixture = !mixture.empty() || claimed.method == kGrownMethod;
    AuditedSubgame result{
        claimed,
        validator_.audit(subgame, region, blueprint, refined, needs_mixture ? &mixture : nullptr),
        list_owned(region, subgame)};
    SubgameRecord& record = result.record;
    record.label = prepared_.cut.label(subgame);
    record.blueprint_welfare = result.audit.welfare[0];
    record.refined_welfare = result.audit.welfare[1];
    record.table_hash = hash_table(own);
    judge_claim(record);
    return result;
  }

  void add(std::size_t number, AuditedShard audited) {
    const auto shard = static_cast<std::int64_t>(number);
    auto next = audited.subgames.begin();
    for (const auto subgame : batches_[shard]) {
      if (next == audited.subgames.end() || next->record.subgame != subgame) {
        lacking_.emplace(shard, audited.condition);
        missing_.push_back(subgame);
        continue;
      }
      if (std::string& fault = next->audit.inconsistency; !fault.empty())
        fault += fmt::format(" ({})", store_.place_of(shard));
      validator_.add(next->audit);
      add_owned(next->owned);
      result_.subgames[subgame] = std::move((next++)->record);
    }
  }

  void add_owned(const ByPlayer<std::vector<Ownership>>& owned) {
    result_.owners.resize(owned.size());
    for (const Player player : players_of(owned))
      std::ranges::copy(owned[player], std::back_inserter(result_.owners[player]));
  }

  const Context& context_;
  const PreparedJob& prepared_;
  const TableStore& store_;
  std::vector<Range<std::uint32_t>> batches_;
  /// The record of the whole game, if the trunk was refined.
  std::optional<SubgameRecord> whole_;
  /// The plan's table of the trunk. Unless that was refined, it is empty until the plan is judged.
  Table trunk_;
  Failure trunk_gap_;
  Validator validator_;
  StoredResult result_;
  /// The shards that lack a subgame, and the subgames that they lack.
  std::map<std::int64_t, Condition> lacking_;
  std::vector<std::uint32_t> missing_;
};

}  // namespace

Validator::Standard standard_of(const PreparedJob& prepared, std::size_t listed) {
  const JobSpec& job = prepared.job();
  return {.tolerance = job.safety.tolerance,
          .mode = prepared.inputs.mode,
          .listed = listed,
          .scale = job.safety.scale,
          .weights = job.solver.weights,
          .floors = job.safety.floors};
}

Conclusion aggregate(const Context& context, const PreparedJob& prepared, TableStore& store,
                     std::int64_t refined_now) try {
  Aggregator aggregator(context, prepared, store, kListedTriggers);
  aggregator.audit_all();
  Conclusion conclusion = stoppable_on_coordinator(context, "validating", [&] {
    if (const Failure gap = Failure::of([&] { aggregator.require_all_shards(); })) {
      store.withdraw_result();
      gap.raise();
    }
    const Verdict verdict = aggregator.judge();
    const StopScope unstoppable;
    return aggregator.conclude(verdict, refined_now, store);
  });
  conclusion.job = with_copied_inputs(prepared.job());
  return conclusion;
} catch (Stopped& stopped) {
  stopped.refined_now = refined_now;
  throw;
}

std::vector<TriggerRecord> find_worst_triggers(const Context& context, const PreparedJob& prepared,
                                               const TableStore& store, std::size_t count) {
  Aggregator aggregator(context, prepared, store, count);
  aggregator.audit_all();
  if (!context.cluster().is_coordinator()) return {};
  aggregator.require_all_shards();
  return aggregator.judge().worst;
}

}  // namespace efce
