#include "cli/console/console.hpp"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdio>

#include <fmt/format.h>
#include <unistd.h>

#include "base/index.hpp"
#include "efce/plan.hpp"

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

}  // namespace

Console::Console(Style style) : style_(style), on_terminal_(is_terminal()) {}

void Console::progress(const Progress& progress) {
  constexpr std::size_t kBarWidth = 24;
  constexpr std::size_t kLineWidth = 79;
  if (style_.quiet) return;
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

void Console::warn(const std::string& warning) {
  tell(fmt::format("efce: warning: {}\n", printable(warning)));
}

void Console::start_run(std::string_view name, std::size_t number, std::size_t total) {
  stage_.clear();
  in_sweep_ = true;
  if (!style_.quiet) tell(fmt::format("run {}/{}: {}\n", number, total, name));
}

void Console::error(std::string_view message) {
  tell(fmt::format("efce: {}\n", printable(message)));
}

void Console::answer(const Answer& answer) {
  print(style_.json ? answer.json.indented() : answer.text);
}

void Console::summarise(const Answer& answer) {
  if (style_.json || !style_.quiet) this->answer(answer);
}

void Console::print(std::string_view text) {
  if (!style_.speaks) return;
  tell("");
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0)
    return;
  throw SystemError("cannot write standard output: " + std::generic_category().message(errno));
}

void Console::tell(std::string_view text) {
  if (!style_.speaks) return;
  const std::string line =
      fmt::format("{}{}", std::exchange(bar_shown_, false) ? "\r\x1b[K" : "", text);
  static_cast<void>(std::fwrite(line.data(), 1, line.size(), stderr));
}

std::string solver_text(const SolverProgress& solver) {
  if (solver.subgame == kInTrunk) {
    return fmt::format("{} iterations, violation {:.1e}, gap {:.1e}", count_text(solver.iterations),
                       solver.violation, solver.gap.value_or(0));
  }
  return fmt::format("subgame {}: {} iterations, {} {:.1e}", solver.subgame,
                     count_text(solver.iterations), solver.gap ? "gap" : "violation",
                     solver.gap.value_or(solver.violation));
}

std::string duration_text(double seconds) {
  if (seconds < 10) return fmt::format("{:.1f} s", seconds);
  const std::int64_t whole = std::llround(seconds);
  if (whole < 100) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

std::string count_text(std::int64_t count) {
  std::string digits = std::to_string(count);
  for (auto end = std::ssize(digits) - 3; end > 0; end -= 3) digits.insert(end, ",");
  return digits;
}

std::string printable(std::string_view text) {
  std::string plain(text);
  std::ranges::replace_if(
      plain, [](unsigned char byte) { return (byte < ' ' && byte != '\n') || byte == 0x7f; }, ' ');
  return plain;
}

std::string one_line(std::string_view text) {
  std::string line = printable(text);
  std::ranges::replace(line, '\n', ' ');
  return line;
}

std::string table_text(const std::vector<TableRow>& rows) {
  std::vector<std::size_t> widths;
  for (const TableRow& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (const auto column : indices(row.size()))
      widths[column] = std::max(widths[column], row[column].size());
  }
  std::string text;
  for (const TableRow& row : rows) {
    std::string line;
    for (const auto column : indices(row.size()))
      line += fmt::format("{:<{}}", one_line(row[column]), widths[column] + 2);
    text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  }
  return text;
}

}  // namespace efce::cli
