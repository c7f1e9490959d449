// Standard output and standard error: results on the one, progress and messages on the other.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/json/json.hpp"
#include "pipeline/ranks/context.hpp"

namespace efce::cli {

/// A result, for programs and for people.
struct Answer {
  Json json = Json::object();
  std::string text;
};

/// A terminal gets a progress bar, and a log gets a plain line now and then.
class Console final : public Observer {
 public:
  struct Style {
    bool quiet = false;
    bool json = false;
    /// False on every rank but the coordinator.
    bool speaks = true;
  };

  explicit Console(Style style);

  void progress(const Progress& progress) override;
  void warn(const std::string& warning) override;
  void start_run(std::string_view name, std::size_t number, std::size_t total) override;
  void error(std::string_view message);

  /// Prints it as JSON or as text. `--quiet` silences text that only says how the work went.
  void answer(const Answer& answer);
  void summarise(const Answer& answer);
  /// Throws `SystemError` if standard output takes no more.
  void print(std::string_view text);

 private:
  void tell(std::string_view text);

  Style style_;
  bool on_terminal_;
  bool in_sweep_ = false;
  bool bar_shown_ = false;
  std::string stage_;
  std::int64_t done_ = 0;
  Stopwatch since_stage_;
  double next_line_ = 0;
  bool stage_shown_ = false;
  bool solver_shown_ = false;
};

/// Such as "subgame 3: 1,200 iterations, gap 2.0e-03".
std::string solver_text(const SolverProgress& solver);
/// Such as "45 s" or "2 h 05 min".
std::string duration_text(double seconds);
/// Such as "1,234,567".
std::string count_text(std::int64_t count);
/// Users' text with no control character left to act on a terminal.
std::string printable(std::string_view text);
/// The same without line breaks.
std::string one_line(std::string_view text);

using TableRow = std::vector<std::string>;
/// In columns that are two spaces apart. A row may be short of cells.
std::string table_text(const std::vector<TableRow>& rows);

}  // namespace efce::cli
