#include "pipeline/check.hpp"

#include <fmt/format.h>

#include "pipeline/aggregate/aggregate.hpp"
#include "pipeline/job/sizing.hpp"
#include "pipeline/prepare/cfr_blueprint.hpp"
#include "pipeline/prepare/prepare.hpp"
#include "pipeline/prepare/warnings.hpp"
#include "pipeline/ranks/stage.hpp"

namespace efce {

Judgement check_blueprint(const Context& context, Inputs inputs) {
  supply_blueprint(context, inputs);
  const auto prepared = prepare(context, std::move(inputs), Extent::kRegionsOnly);
  check_memory(*prepared, context.capacities(), validating_cost);
  warn_about_scale(context, *prepared);
  const Blueprint& blueprint = *prepared->inputs.blueprint;
  Validator::Standard standard = standard_of(*prepared, 1);
  standard.mode = Mode::kSolve;
  Validator validator(prepared->trunk(), prepared->slots, standard);

  const auto batches = prepared->outline.shards();
  Stage stage{.name = "checking",
              .resident_memory = resident_memory(*prepared, context.capacities())};
  for (const auto batch : batches) stage.costs.push_back(validating_cost(*prepared, batch));
  stage.work = [&](std::size_t task, const Worker& worker) {
    std::vector<Audit> audits;
    for (const auto subgame : batches[task]) {
      worker.throw_if_stopped();
      const Region region = prepared->subgame(subgame);
      const Table table = blueprint.table(region);
      audits.push_back(validator.audit(subgame, region, table, table));
    }
    return pack(std::move(audits));
  };
  stage.collect = [&](std::size_t /*task*/, Bytes bytes) {
    for (const Audit& audit : unpack<std::vector<Audit>>(std::move(bytes))) validator.add(audit);
  };
  run_stage(context, stage);

  return stoppable_on_coordinator(context, "checking", [&] {
    const Table trunk = blueprint.table(prepared->trunk());
    const Verdict verdict = std::move(validator).conclude(trunk, trunk);
    warn_about_rare_advice(context, verdict.summary, verdict.regret);
    Judgement judgement{verdict.summary};
    name_players(prepared->cut.game(), judgement.summary.game);
    if (!verdict.worst.empty()) judgement.worst = verdict.worst.front();
    return judgement;
  });
}

Judgement check_job(const Context& context, JobRequest request) try {
  Inputs inputs = load_job(context, std::move(request), Purpose::kJudging);
  supply_blueprint(context, inputs);
  JobSpec job = inputs.job;
  job.output.clear();
  Judgement judgement = check_blueprint(context, std::move(inputs));
  judgement.job = std::move(job);
  return judgement;
} catch (const Stopped& stopped) {
  // The error is no `Stopped`, whose catcher would say how to go on.
  throw Interrupted(fmt::format("{}, and a check keeps nothing to go on from", stopped.what()));
}

}  // namespace efce
