#include "pipeline/prepare/establish.hpp"

#include "pipeline/prepare/prepare.hpp"
#include "pipeline/prepare/warnings.hpp"
#include "pipeline/ranks/stopping.hpp"

namespace efce {
namespace {

/// Storing other settings withdraws a result, so a call that would be refused after that is refused
/// first.
void check_new_settings(const Context& context, const PreparedJob& prepared, TableStore& store,
                        const Selection& selection) {
  if (!context.cluster().on_coordinator([&] { return store.holds_settings(prepared.job()); }))
    refiner_of(prepared.job()).check_ranks(context, prepared, store, selection);
}

}  // namespace

std::shared_ptr<const PreparedJob> establish(const Context& context, Inputs inputs,
                                             TableStore& store, std::string_view command) {
  // `prepare` alone may run on a smaller machine than the one that refines, or on fewer ranks.
  const bool goes_on = command != "prepare";
  const bool knows_memory = goes_on || context.options().max_memory;
  std::shared_ptr<const PreparedJob> prepared;
  Refiner::Findings findings;
  if (std::optional<Outline> stored = store.find_outline(context, inputs)) {
    prepared = open_prepared(context, std::move(inputs), std::move(*stored), Recheck::kAllRules);
    if (knows_memory) check_new_settings(context, *prepared, store, {});
  } else {
    try {
      prepared = prepare(context, std::move(inputs));
      if (knows_memory) check_memory(*prepared, context.capacities());
      findings = refiner_of(prepared->job()).study(context, *prepared, /*must_fit=*/goes_on);
    } catch (Stopped& stopped) {
      stopped.folder_untouched = true;
      throw;
    }
  }
  store.claim(context, prepared, command);
  context.cluster().on_coordinator([&] {
    for (const auto& [file, contents] : findings) store.save(file, contents);
  });
  warn_about_job(context, *prepared);
  return prepared;
}

std::unique_ptr<PreparedJob> reopen(const Context& context, Inputs inputs, FolderStore& store,
                                    std::string_view command, const Selection* selection) {
  if (selection != nullptr && (selection->part || selection->only)) {
    const Wish wish = selection->part ? Wish::kRefinePart : Wish::kRefineOnly;
    context.cluster().together([&] { refiner_of(inputs.job).require_apart(inputs.job, wish); });
  }
  auto prepared = open_prepared(context, std::move(inputs), Recheck::kOutline);
  if (selection != nullptr && !context.options().overrides.empty())
    check_new_settings(context, *prepared, store, *selection);
  store.enter(context, *prepared, command);
  if (!prepared->is_stored) warn_about_job(context, *prepared);
  return prepared;
}

}  // namespace efce
