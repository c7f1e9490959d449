// A plan that Python's threads may share, whether it is stored or resolved in play.
#pragma once

#include <functional>

#include "pipeline/play/plan.hpp"
#include "python/bindings/bindings.hpp"

namespace efce::python {

struct SharedPlan {
  /// Calls its argument with the plan, on one thread at a time.
  std::function<void(const std::function<void(Plan&)>&)> lend;
  /// Ends any work in the background.
  std::function<void()> rest = [] {};

  /// Returns `work(plan)`. The interpreter's lock would deadlock with the plan's, so it is let go.
  template <typename Work>
  [[nodiscard]] auto with(const Work& work) const {
    std::optional<std::invoke_result_t<Work, Plan&>> result;
    without_gil([&] { lend([&](Plan& plan) { result.emplace(work(plan)); }); });
    return std::move(result).value();
  }
};

/// The plan of a prepared job, which is resolved as play enters its subgames.
SharedPlan plan_in_play(std::unique_ptr<PreparedJob> prepared, const Options& options);

/// The word for each move here, as `parse_move` reads it.
std::vector<std::string> move_labels(const State& state);

}  // namespace efce::python
