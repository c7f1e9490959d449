// One subgame made ready for a solver, and the statistics of repeated timings.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "solvers/solver.hpp"

namespace efce::bench {

/// The largest subgame of a job, as its solver gets it.
struct Subject {
  explicit Subject(std::string_view job_text);
  [[nodiscard]] SolverInput input() const {
    return {.circuit = circuit,
            .start = [this](Entry entry) { return shares[entry]; },
            .criteria = criteria};
  }

  std::int64_t entries = 0;
  Circuit circuit;
  std::vector<double> shares;
  TerminationCriteria criteria;
};

/// The text of a Battleship job that is cut after one round. Its blueprint is jittered, as folding
/// would leave little of a uniform one to time.
std::string battleship(int width, int height, int length, int shots);

double median(std::vector<double> values);
/// The median, and in brackets the least and the most.
std::string spread(const std::vector<double>& values);

/// The exit code of a benchmark, whose error it prints.
int guarded(const std::function<void()>& benchmark);

}  // namespace efce::bench
