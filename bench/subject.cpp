#include "bench/subject.hpp"

#include <algorithm>
#include <cstdio>

#include <fmt/format.h>

#include "pipeline/prepare/prepare.hpp"
#include "pipeline/refine/independent/resolve.hpp"
#include "solvers/presolve/presolve.hpp"

namespace efce::bench {

Subject::Subject(std::string_view job_text) {
  Cluster alone;
  Observer silent;
  const auto prepared =
      prepare(Context(alone, silent, {}),
              load_inputs(parse_job(job_text, "bench.yaml", job_reading()), Mode::kRefine));
  const auto& subgames = prepared->outline.subgames;
  const auto largest = std::ranges::max_element(subgames, {}, &SubgameOutline::entries);
  const Region region = prepared->cut.subgame(largest - subgames.begin());
  const Problem problem = problem_of(*prepared, largest - subgames.begin(), region);

  const auto owned_extensions = problem.extensions();
  const ScaledExtensions& extensions = *owned_extensions;
  shares = extensions.extend(problem.blueprint.table(region));
  BuiltCircuit built = build_circuit(problem, extensions, shares, problem.circuit_scale());
  entries = largest->entries;
  criteria = {.safety_tolerance = prepared->job().safety.tolerance,
              .solver_tolerance = prepared->job().solver.tolerance,
              .blueprint_welfare = built.blueprint_welfare};
  circuit = presolve(std::move(built.circuit), shares, criteria, problem.may_force_zeros()).circuit;
}

std::string battleship(int width, int height, int length, int shots) {
  return fmt::format(
      "game: {{name: battleship, width: {}, height: {}, ship_length: {}, shots: {}}}\n"
      "blueprint: {{kind: jittered}}\nsubgames: {{rounds: 1}}\n",
      width, height, length, shots);
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

std::string spread(const std::vector<double>& values) {
  const auto [least, most] = std::ranges::minmax(values);
  return fmt::format("{:.2f} ({:.2f} to {:.2f})", median(values), least, most);
}

int guarded(const std::function<void()>& benchmark) {
  static_cast<void>(std::setvbuf(stdout, nullptr, _IOLBF, 0));
  const Failure failure = Failure::of(benchmark);
  if (failure) fmt::print(stderr, "{}\n", failure.message);
  return failure.code;
}

}  // namespace efce::bench
