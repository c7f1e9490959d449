#include "pipeline/prepare/request.hpp"

#include "pipeline/prepare/cuts.hpp"
#include "pipeline/ranks/stopping.hpp"
#include "pipeline/store/paths.hpp"

namespace efce {

JobRequest read_request(const Context& context, const std::filesystem::path& job_file, Mode mode,
                        std::shared_ptr<const Game> game) {
  JobReading reading = job_reading(context.options().overrides);
  reading.game = std::move(game);
  JobSpec job;
  context.cluster().together([&] {
    job = read_job_at(job_file, reading);
    if (!context.options().output.empty()) job.output = context.options().output;
    mode = mode_at(job_file, job, mode);
  });
  return {std::move(job), mode};
}

Inputs load_job(const Context& context, JobRequest request, Purpose purpose) try {
  choose_cut(context, request.job, request.mode, purpose);
  Inputs inputs;
  stoppable_together(context, "reading",
                     [&] { inputs = load_inputs(std::move(request.job), request.mode, purpose); });
  for (const std::string& warning : inputs.warnings) context.warn(warning);
  return inputs;
} catch (Stopped& stopped) {
  stopped.folder_untouched = true;
  throw;
}

Inputs load_folder(const Context& context, const std::filesystem::path& folder) {
  Inputs inputs;
  stoppable_together(context, "reading",
                     [&] { inputs = RunFolder(folder).load(context.options().overrides); });
  return inputs;
}

void preflight(const Context& context, const Inputs& inputs) {
  context.cluster().on_coordinator(
      [&] { RunFolder(inputs.job.output).check_claim(inputs, context.options().fresh); });
}

}  // namespace efce
