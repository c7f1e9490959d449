#include "pipeline/prepare/cfr_blueprint.hpp"

#include <sstream>

#include <fmt/format.h>

#include "io/csv/blueprints.hpp"
#include "io/files/files.hpp"
#include "io/files/hash.hpp"
#include "io/text/message.hpp"
#include "model/size/limits.hpp"
#include "pipeline/job/sizing.hpp"
#include "pipeline/ranks/stopping.hpp"
#include "pipeline/store/folder.hpp"
#include "solvers/cfr/cfr.hpp"

namespace efce {
namespace {

constexpr std::string_view kStage = "running CFR";
/// Between two reports of progress CFR does about this much work, which takes a few hundredths of a
/// second.
constexpr std::int64_t kWorkInABatch = 20'000'000;

/// The line above a table, by which a file that was cut off or edited is known.
std::string title_of(std::string_view table) {
  return fmt::format("# The average strategies of CFR+. xxh3 {}\n", Hasher().add(table).hex());
}

/// The text in the job's own folder, or nothing.
std::string find_kept(const Context& context, const Inputs& inputs) {
  const RunFolder folder(inputs.job.output);
  if (inputs.job.output.empty() || context.options().fresh || !folder.belongs_to(inputs)) return {};
  std::string text = read_if_present(folder.blueprint_file()).value_or("");
  const std::string_view table = std::string_view(text).substr(text.find('\n') + 1);
  if (text.starts_with(title_of(table))) return text;
  context.warn(fmt::format("{} is missing or has been changed, so CFR is run again",
                           folder.blueprint_file().string()));
  return {};
}

Cfr set_up(const Context& context, const Inputs& inputs, const Catalog& catalog) try {
  return {*inputs.game, catalog, context.capacities().front().memory};
} catch (const limits::RegionTooLarge& error) {
  refuse(place_of(inputs.job, "blueprint.kind"),
         fmt::format("CFR holds the whole game in one rank's {}, and this game {}: choose another "
                     "kind of blueprint, or give the rank more memory",
                     bytes_text(context.capacities().front().memory), error.what()));
}

std::string run_cfr(const Context& context, const Inputs& inputs, const Catalog& catalog) {
  Cfr cfr = set_up(context, inputs, catalog);
  const std::int64_t total = inputs.job.blueprint.iterations;
  for (std::int64_t done = 0;;) {
    context.progress({kStage, done, total, static_cast<double>(done) / static_cast<double>(total)});
    if (done == total) break;
    if (context.should_stop()) throw Interrupted();
    const std::int64_t batch = std::min(total - done, 1 + kWorkInABatch / cfr.work());
    cfr.iterate(batch, context.threads());
    done += batch;
  }
  std::ostringstream table;
  write_behaviour(table, catalog, cfr.average());
  return title_of(table.view()) + table.str();
}

}  // namespace

void supply_blueprint(const Context& context, Inputs& inputs) {
  BlueprintSpec& spec = inputs.job.blueprint;
  if (spec.kind != BlueprintKind::kCfr || spec.text) return;
  Catalog catalog;
  stoppable_together(context, "reading", [&] { catalog = list_infosets(*inputs.game); });
  try {
    spec.text = stoppable_on_coordinator(context, kStage, [&] {
      const std::string kept = find_kept(context, inputs);
      return kept.empty() ? run_cfr(context, inputs, catalog) : kept;
    });
  } catch (const Stopped& stopped) {
    // The error is no `Stopped`, whose catcher would say that nothing is lost.
    throw Interrupted(fmt::format(
        "{}, which starts over next time: allow more time, or lower blueprint.iterations",
        stopped.what()));
  }
  // A fresh blueprint is read from its text too, and so has the bits of one that was kept.
  stoppable_together(context, "reading", [&] {
    inputs.blueprint = behaviour_blueprint(
        parse_behaviour(*spec.text, "the blueprint from CFR", catalog, inputs.warnings));
  });
}

}  // namespace efce
