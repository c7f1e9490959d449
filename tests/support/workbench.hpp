// One process with one thread, and jobs prepared on it. For suites that link the pipeline.
#pragma once

#include <memory>
#include <string>

#include "efce/efce.hpp"
#include "io/job/job.hpp"
#include "pipeline/prepare/prepare.hpp"
#include "pipeline/ranks/context.hpp"
#include "tests/support/random_game.hpp"

namespace efce::test {

struct Workbench {
  Cluster cluster;
  Observer observer;
  Context context{cluster, observer, {.threads = 1}};

  [[nodiscard]] std::unique_ptr<PreparedJob> prepare_random(int seed, int depth,
                                                            JobSpec job = {}) const {
    job.depth = depth;
    return prepare(
        context,
        {.job = std::move(job), .game = random_game(seed), .blueprint = random_blueprint(seed)});
  }

  [[nodiscard]] std::unique_ptr<PreparedJob> prepare_text(const std::string& text) const {
    return prepare(context, load_inputs(parse_job(text, "job.yaml", job_reading()), Mode::kRefine));
  }
};

}  // namespace efce::test
