// What an iteration costs: scalar against vector kernels, and each solver against memory bandwidth.
#include "solvers/regret/kernels.hpp"

#include <fmt/format.h>
#include <malloc.h>

#include "base/stopwatch.hpp"
#include "bench/subject.hpp"
#include "solvers/registry.hpp"

namespace efce::bench {
namespace {

constexpr int kRepeats = 5;

std::size_t heap_bytes() { return mallinfo2().uordblks + mallinfo2().hblkhd; }

struct Timing {
  /// For each entry and iteration, with the checks and restarts that go with them.
  double nanoseconds = 0;
  std::size_t bytes = 0;
};

Timing time_iterations(const Subject& subject, std::string_view name, std::int64_t count) {
  Incumbent incumbent(subject.circuit, subject.criteria);
  const std::size_t before = heap_bytes();
  const auto solver = solver_type(name).make(subject.input());
  const auto run = [&](std::int64_t left) {
    while (left > 0) left -= solver->advance(left, 1, incumbent).iterations;
  };
  run(32);
  const Stopwatch watch;
  run(count);
  return {1e9 * watch.seconds() / static_cast<double>(count * subject.entries),
          heap_bytes() - before};
}

/// For each element of STREAM's triad, on three arrays of doubles that take `bytes` together.
double time_triad(std::size_t bytes) {
  constexpr int kPasses = 20;
  const std::size_t count = bytes / (3 * sizeof(double));
  std::vector<double> a(count, 1);
  std::vector<double> b(count, 2);
  const std::vector<double> c(count, 0.5);
  const Stopwatch watch;
  for (int pass = 0; pass < kPasses; ++pass) {
    for (std::size_t i = 0; i < count; ++i) a[i] = b[i] + 3 * c[i];
    std::swap(a, b);
  }
  const double seconds = watch.seconds();
  // Using the result keeps the compiler from dropping the loop.
  return b[count / 2] > 0 ? 1e9 * seconds / static_cast<double>(kPasses * count) : 0;
}

void compare_kernels() {
  const Subject subject(battleship(6, 1, 1, 3));
  std::vector<double> scalar;
  std::vector<double> vector;
  std::vector<double> ratios;
  for (int repeat = 0; repeat < kRepeats; ++repeat) {
    regret::use_scalar_kernels(true);
    scalar.push_back(time_iterations(subject, "regret", 256).nanoseconds);
    regret::use_scalar_kernels(false);
    vector.push_back(time_iterations(subject, "regret", 256).nanoseconds);
    ratios.push_back(scalar.back() / vector.back());
  }
  fmt::print(
      "| Regret matching, ns per entry and iteration | Scalar | {} | Scalar over vector |\n"
      "| --- | --- | --- | --- |\n| A 6-cell subgame | {} | {} | {} |\n\n",
      regret::instruction_set(), spread(scalar), spread(vector), spread(ratios));
}

void compare_with_triad() {
  const Subject subject(battleship(3, 2, 2, 4));
  fmt::print(
      "| Largest subgame of Large, jittered | Solver's arrays | ns per entry and iteration | ns "
      "per triad "
      "element | Ratio |\n"
      "| --- | --- | --- | --- | --- |\n");
  for (const auto& [title, name] : {std::pair("PDHG", "pdhg"), std::pair("Regret", "regret")}) {
    std::vector<double> own;
    std::vector<double> triad;
    std::vector<double> ratios;
    Timing timing;
    for (int repeat = 0; repeat < kRepeats; ++repeat) {
      timing = time_iterations(subject, name, 128);
      own.push_back(timing.nanoseconds);
      triad.push_back(time_triad(timing.bytes));
      ratios.push_back(own.back() / triad.back());
    }
    fmt::print("| {} | {} MB | {} | {} | {} |\n", title, timing.bytes / 1'000'000, spread(own),
               spread(triad), spread(ratios));
  }
}

}  // namespace
}  // namespace efce::bench

int main() {
  return efce::bench::guarded([] {
    efce::bench::compare_kernels();
    efce::bench::compare_with_triad();
  });
}
