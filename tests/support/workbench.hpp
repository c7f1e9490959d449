// One process with one thread, and studies prepared on it. For suites that link the pipeline.
#pragma once

#include <memory>
#include <string>

#include "io/job.hpp"
#include "pipeline/parallel/context.hpp"
#include "pipeline/stages/prepare.hpp"
#include "tests/support/random_game.hpp"

namespace efce::test {

struct Workbench {
  Cluster cluster;
  Observer observer;
  Context context{cluster, observer, {.threads = 1}};

  [[nodiscard]] std::unique_ptr<Study> random_study(int seed, int depth, Job job = {}) const {
    job.depth = depth;
    return prepare(context, {std::move(job), false, random_game(seed), random_blueprint(seed)});
  }

  [[nodiscard]] std::unique_ptr<Study> study_of_job(const std::string& text) const {
    return prepare(context, load_inputs(parse_job(text, "job.yaml"), false));
  }
};

}  // namespace efce::test
