// Each solver alone on subgames of rising size, which shows where `auto` should change method.
#include <fmt/format.h>

#include "base/stopwatch.hpp"
#include "bench/subject.hpp"
#include "solvers/registry.hpp"

namespace efce::bench {
namespace {

constexpr double kLimitSeconds = 3;

std::string time_to_converge(const Subject& subject, std::string_view name) {
  std::vector<double> milliseconds;
  for (const Stopwatch all; milliseconds.size() < 9 && all.seconds() < 1;) {
    const Stopwatch watch;
    Incumbent incumbent(subject.circuit, subject.criteria);
    const auto solver = solver_type(name).make(subject.input());
    for (bool exhausted = false; !incumbent.converged();) {
      if (exhausted) return "stalled";
      if (watch.seconds() > kLimitSeconds) return fmt::format("over {:.0f}", 1000 * kLimitSeconds);
      exhausted = solver->advance(1000, 1, incumbent).exhausted;
    }
    milliseconds.push_back(1000 * watch.seconds());
  }
  const double typical = median(milliseconds);
  return fmt::format("{:.{}f}", typical, typical < 10 ? 1 : 0);
}

void compare_methods() {
  const auto sheriff = [](int items, int rounds) {
    return fmt::format(
        "game: {{name: sheriff, max_items: {}, max_bribe: 2, rounds: {}}}\n"
        "blueprint: {{kind: jittered}}\nsubgames: {{rounds: 1}}\n",
        items, rounds);
  };
  fmt::print(
      "| Subgame, jittered | Terms after presolve | Clp, ms | PDHG, ms | Regret, ms |\n"
      "| --- | --- | --- | --- | --- |\n");
  for (const auto& [name, job] : {std::pair("Battleship, 3 cells", battleship(3, 1, 1, 2)),
                                  std::pair("Sheriff, 5 items, 2 rounds", sheriff(5, 2)),
                                  std::pair("Sheriff, 10 items, 2 rounds", sheriff(10, 2)),
                                  std::pair("Battleship, 4 cells", battleship(4, 1, 1, 3)),
                                  std::pair("Sheriff, 10 items, 3 rounds", sheriff(10, 3)),
                                  std::pair("Battleship, 5 cells", battleship(5, 1, 1, 3)),
                                  std::pair("Battleship, 6 cells", battleship(6, 1, 1, 3))}) {
    const Subject subject(job);
    fmt::print("| {} | {} | {} | {} | {} |\n", name, subject.circuit.terms.items.size(),
               time_to_converge(subject, "simplex"), time_to_converge(subject, "pdhg"),
               time_to_converge(subject, "regret"));
  }
}

}  // namespace
}  // namespace efce::bench

int main() { return efce::bench::guarded(efce::bench::compare_methods); }
