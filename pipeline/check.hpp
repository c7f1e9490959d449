// Judges a job's blueprint as it stands, with the validator of a run and without any solver.
#pragma once

#include <optional>

#include "model/outcome.hpp"
#include "pipeline/job/inputs.hpp"
#include "pipeline/ranks/context.hpp"

namespace efce {

struct Judgement {
  /// Of the blueprint as its own refinement.
  Summary summary;
  /// The trigger that gains most, if the game has any.
  std::optional<TriggerRecord> worst;
  /// Every rank has it, so it is not sent.
  JobSpec job;

  void transfer(Archive& archive) { archive(summary, worst); }
};

/// Every rank calls it. It writes nothing.
Judgement check_blueprint(const Context& context, Inputs inputs);

}  // namespace efce
