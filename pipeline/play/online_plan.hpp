// The plan of a job that has not been run, whose subgames are resolved as play enters them.
#pragma once

#include <sys/types.h>

#include "pipeline/play/background.hpp"
#include "pipeline/ranks/context.hpp"
#include "pipeline/refine/independent/resolve.hpp"

namespace efce {

/// The override that gives a job this budget.
std::string budget_setting(double seconds);

/// Without a time budget, each table is the one that a run would store.
///
/// The job's `solver.max_seconds` is a budget for the move that enters a subgame. That move gets
/// the best safe table that is ready in time, which may be the blueprint's. If that has not
/// converged, the subgame is resolved in full in the background, for later games.
class OnlinePlan final : public Plan {
 public:
  /// Throws `InputError` for a joint job, and for one that does not fit in memory.
  OnlinePlan(const PreparedJob& prepared, const Context& context);
  ~OnlinePlan() override { rest(); }

  void between_games() override;
  /// Ends all work in the background. The next subgame that is entered starts it again.
  void rest();

 private:
  Held load(std::size_t subgame) override;
  Held load_within_budget(std::size_t subgame, double seconds);
  Held resolve(std::size_t subgame, Region region, SolveCallbacks& callbacks);
  Background& background();

  const Context& context_;
  Resolver resolver_;
  /// The subgames that the budget has cut short, until they are queued.
  std::vector<std::size_t> cut_short_;
  std::unique_ptr<Background> background_;
  /// The process in which the background's thread runs. A forked child has no such thread.
  pid_t process_ = 0;
};

}  // namespace efce
