// Progress and messages in words.
#include <algorithm>
#include <cmath>
#include <cstdio>

#include <fmt/format.h>
#include <unistd.h>

#include "cli/console/messenger.hpp"
#include "cli/console/text.hpp"

namespace efce::cli {
namespace {

/// mpirun gives its ranks a pipe, and copies it to its own standard error.
bool is_terminal() {
  if (isatty(STDERR_FILENO) != 0) return true;
  std::error_code ignored;
  const std::string target =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/2", getppid()), ignored);
  const bool from_mpirun = std::getenv("OMPI_COMM_WORLD_RANK") != nullptr;
  return from_mpirun && (target.starts_with("/dev/pts/") || target.starts_with("/dev/tty"));
}

/// Describes a solver's progress, such as "subgame 3: 1,200 iterations, gap 2.0e-03".
std::string solver_text(const SolverProgress& solver) {
  if (solver.subgame == kInTrunk) {
    return fmt::format("{} iterations, violation {:.1e}, gap {:.1e}", count_text(solver.iterations),
                       solver.violation, solver.gap.value_or(0));
  }
  if (const auto& growth = solver.growth) {
    return fmt::format("subgame {}: {} flows, welfare {:.5g}, bound {:.5g}", solver.subgame,
                       count_text(growth->flows), growth->welfare, growth->upper_bound);
  }
  return fmt::format("subgame {}: {} iterations, {} {:.1e}", solver.subgame,
                     count_text(solver.iterations), solver.gap ? "gap" : "violation",
                     solver.gap.value_or(solver.violation));
}

class TextMessenger final : public Messenger {
 public:
  explicit TextMessenger(bool quiet) : quiet_(quiet) {}

  void progress(const Progress& progress) override;
  void warn(const std::string& warning) override {
    tell(fmt::format("efce: warning: {}\n", printable(warning)));
  }
  void start_run(std::string_view name, std::size_t number, std::size_t total) override {
    stage_.clear();
    in_sweep_ = true;
    if (!quiet_) tell(fmt::format("run {}/{}: {}\n", number, total, name));
  }
  void error(const Failure& failure) override {
    tell(fmt::format("efce: {}\n", printable(failure.message)));
  }
  void clear_line() override { tell(""); }

 private:
  void tell(std::string_view text) {
    const std::string line =
        fmt::format("{}{}", std::exchange(bar_shown_, false) ? "\r\x1b[K" : "", text);
    static_cast<void>(std::fwrite(line.data(), 1, line.size(), stderr));
  }

  bool quiet_;
  bool on_terminal_ = is_terminal();
  bool in_sweep_ = false;
  bool bar_shown_ = false;
  std::string stage_;
  std::int64_t done_ = 0;
  Stopwatch since_stage_;
  double next_line_ = 0;
  bool stage_shown_ = false;
  bool solver_shown_ = false;
};

void TextMessenger::progress(const Progress& progress) {
  constexpr std::size_t kBarWidth = 24;
  constexpr std::size_t kLineWidth = 79;
  if (quiet_) return;
  // A stage may run several times in a row.
  const bool begins_again = progress.done < std::exchange(done_, progress.done);
  if (progress.stage != stage_ || begins_again) {
    stage_ = progress.stage;
    since_stage_ = {};
    stage_shown_ = false;
    solver_shown_ = false;
    // A stage that is over in a moment is not worth a line, except the one that does the work.
    // A sweep has a line for each run instead.
    next_line_ = stage_ == "refining" && !in_sweep_ ? 0 : 2;
  }
  const double seconds = since_stage_.seconds();
  const bool is_over = progress.done == progress.total;
  std::string text = fmt::format("{}/{}, {:.0f}%", progress.done, progress.total,
                                 std::floor(100 * progress.fraction));
  if (is_over) {
    text += ", in " + duration_text(seconds);
  } else if (progress.fraction > 0) {
    text += fmt::format(", {} left", duration_text(seconds * (1 / progress.fraction - 1)));
  }

  const bool shows_solver = progress.solver && !is_over;
  // A joint run is one problem, of which no fraction is done before the rest.
  if (shows_solver && progress.solver->subgame == kInTrunk) text = "jointly";
  if (shows_solver) text += "; " + solver_text(*progress.solver);
  if (on_terminal_ && !is_over) {
    // A line that wraps cannot be drawn again, so the bar makes way for a solver's figures.
    const std::string bar(std::lround(progress.fraction * kBarWidth), '#');
    tell(shows_solver ? fmt::format("{} {}", stage_, text).substr(0, kLineWidth)
                      : fmt::format("{} [{:<{}}] {}", stage_, bar, kBarWidth, text));
    bar_shown_ = true;
    stage_shown_ = seconds >= next_line_;
  } else if (is_over ? stage_shown_ : seconds >= next_line_ || (shows_solver && !solver_shown_)) {
    solver_shown_ = solver_shown_ || shows_solver;
    tell(fmt::format("{}: {}\n", stage_, text));
    stage_shown_ = !is_over;
    next_line_ = seconds + std::clamp(seconds / 4, 10.0, 600.0);
  }
}

}  // namespace

std::unique_ptr<Messenger> text_messenger(bool quiet) {
  return std::make_unique<TextMessenger>(quiet);
}

}  // namespace efce::cli
