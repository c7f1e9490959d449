// One subgame made ready for a solver, and the statistics of repeated timings.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "solvers/solver.hpp"

namespace efce::bench {

/// The largest subgame of a job, presolved.
struct Subject {
  explicit Subject(std::string_view job_text);
  [[nodiscard]] Task task() const { return {circuit, start, goal}; }

  std::int64_t entries = 0;
  Circuit circuit;
  std::vector<double> start;
  Goal goal;
};

/// The text of a Battleship job that is cut after one round.
std::string battleship(int width, int height, int length, int shots,
                       std::string_view blueprint = "uniform");

double median(std::vector<double> values);
/// The median, and in brackets the least and the most.
std::string spread(const std::vector<double>& values);

/// The exit code of a benchmark, whose error it prints.
int guarded(const std::function<void()>& benchmark);

}  // namespace efce::bench
