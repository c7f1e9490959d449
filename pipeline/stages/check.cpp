#include "pipeline/stages/check.hpp"

#include "pipeline/parallel/map_items.hpp"
#include "pipeline/run/warnings.hpp"
#include "pipeline/stages/aggregate.hpp"
#include "pipeline/stages/prepare.hpp"

namespace efce {

Judgement check_blueprint(const Context& context, Inputs inputs) {
  const auto prepared = cut_game(context, std::move(inputs));
  const Blueprint& blueprint = *prepared->inputs.blueprint;
  Validator::Standard standard = standard_of(*prepared, 1);
  standard.mode = Mode::kSolve;
  Validator validator(prepared->trunk(), prepared->slots, standard);
  Census census = Census::of(prepared->trunk());
  map_items(
      context, "checking", prepared->cut.subgame_count(),
      [&](std::uint32_t subgame) {
        const Region region = prepared->subgame(subgame);
        const Table table = blueprint.table(region);
        return validator.audit(subgame, region, table, table);
      },
      [&](const Audit& audit) {
        validator.add(audit);
        census += audit.census;
      });
  return context.cluster().on_leader([&] {
    prepared->outline.size = census.size();
    prepared->outline.hidden_detail = census.payoffs().hidden_detail();
    warn_about_scale(context, *prepared);
    const Verdict verdict = std::move(validator).conclude(blueprint.table(prepared->trunk()));
    Judgement judgement{verdict.summary};
    if (!verdict.worst.empty()) judgement.worst = verdict.worst.front();
    return judgement;
  });
}

}  // namespace efce
