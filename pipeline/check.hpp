// Judges a job's blueprint as it stands, with the validator of a run and without any solver.
#pragma once

#include <optional>

#include "model/outcome.hpp"
#include "pipeline/prepare/request.hpp"
#include "pipeline/ranks/context.hpp"

namespace efce {

struct Judgement {
  /// The summary of the blueprint as its own refinement.
  Summary summary;
  /// The trigger that gains most, if the game has any.
  std::optional<TriggerRecord> worst;
  /// The job that was judged. Every rank has it, so it is not sent.
  JobSpec job;

  void transfer(Archive& archive) { archive(summary, worst); }
};

/// Every rank makes these calls, and nothing is written. `check_job` loads the inputs first.
Judgement check_blueprint(const Context& context, Inputs inputs);
Judgement check_job(const Context& context, JobRequest request);

}  // namespace efce
