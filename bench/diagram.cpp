// What a diagram costs for each flow: to count it, as preparing does, and to build it.
#include "solvers/spaces/diagram.hpp"

#include <span>

#include <fmt/format.h>

#include "base/stopwatch.hpp"
#include "bench/subject.hpp"
#include "model/decomposition/cut.hpp"
#include "model/size/limits.hpp"
#include "pipeline/job/inputs.hpp"
#include "solvers/spaces/diagram_size.hpp"

namespace efce::bench {
namespace {

constexpr int kRepeats = 7;

/// Of the job's first subgame.
void time_diagram(std::string_view title, std::string_view job_text) {
  const Inputs inputs =
      load_inputs(parse_job(job_text, "bench.yaml", job_reading()), Mode::kRefine);
  const Region region = Cut::of(*inputs.game, inputs.job.depth.value_or(0)).subgame(0);
  DiagramSize size;
  std::vector<double> counting;
  std::vector<double> building;
  for (int repeat = 0; repeat < kRepeats; ++repeat) {
    const Stopwatch count;
    size = measure_diagram(region, limits::kFlows).value_or(DiagramSize{});
    counting.push_back(1e9 * count.seconds() / static_cast<double>(size.flows));
    const Stopwatch build;
    const Diagram diagram(region, Diagram::Scope::kSubgame, size.order);
    building.push_back(1e9 * build.seconds() / static_cast<double>(size.flows));
  }
  fmt::print("| {} | {} | {} | {} | {} |\n", title, region.layout.own_entries(), size.flows,
             spread(counting), spread(building));
}

}  // namespace
}  // namespace efce::bench

/// The arguments are pairs of a title and the text of a job.
int main(int argc, char** argv) {
  const std::span arguments(argv + 1, argc - 1);
  return efce::bench::guarded([&] {
    fmt::print(
        "| Diagram | Entries | Flows | ns a flow to count | ns a flow to build |\n"
        "| --- | --- | --- | --- | --- |\n");
    for (std::size_t i = 0; i + 1 < arguments.size(); i += 2)
      efce::bench::time_diagram(arguments[i], arguments[i + 1]);
  });
}
