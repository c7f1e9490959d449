// The section on when each rank and thread was at work.
#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "io/html/blocks.hpp"
#include "io/html/chart.hpp"
#include "io/html/escape.hpp"
#include "io/html/numbers.hpp"
#include "io/report/sections/schedule.hpp"
#include "io/report/sections/sections.hpp"

namespace efce::html {
namespace {

constexpr std::size_t kMostRows = 32;
constexpr std::size_t kMostLabels = 16;
/// With more subgames than this, the chart shows load and not each of them.
constexpr std::size_t kMostBoxes = 500;
constexpr int kTimeColumns = 200;
/// The style sheet has the classes load1 to load5.
constexpr int shades = 5;

/// Shares the workers among the chart's rows, from the top down.
class Rows {
 public:
  explicit Rows(std::size_t workers)
      : workers_(workers), per_row_((workers + kMostRows - 1) / kMostRows) {}

  [[nodiscard]] std::size_t size() const { return (workers_ + per_row_ - 1) / per_row_; }
  [[nodiscard]] std::size_t per_row() const { return per_row_; }
  [[nodiscard]] std::size_t workers_in(std::size_t row) const {
    return std::min(per_row_, workers_ - row * per_row_);
  }
  [[nodiscard]] double middle(std::size_t row) const { return 1 - (row + 0.5) / size(); }
  [[nodiscard]] Box box(std::size_t row, double from, double to) const {
    const double half = 0.42 / size();
    return {{from, middle(row) - half}, {to, middle(row) + half}};
  }

 private:
  std::size_t workers_;
  std::size_t per_row_;
};

std::vector<Tick> row_labels(const Schedule& schedule, const Rows& rows, bool with_threads) {
  std::vector<Tick> labels;
  const std::size_t step = (rows.size() + kMostLabels - 1) / kMostLabels;
  for (std::size_t row = 0; row < rows.size(); row += step) {
    const auto [rank, thread] = schedule.workers[row * rows.per_row()];
    labels.push_back({rows.middle(row),
                      with_threads ? fmt::format("{}:{}", rank, thread) : std::to_string(rank)});
  }
  return labels;
}

void draw_tasks(Chart& chart, const Schedule& schedule, const Rows& rows) {
  // Shades alternate along a row, to tell one subgame from the next.
  std::vector<int> drawn(rows.size());
  for (const auto& [record, worker, begin, end] : schedule.tasks) {
    const std::string_view shade = drawn[worker]++ % 2 == 0 ? "c0" : "c0 load3";
    chart.box(rows.box(worker, begin / schedule.length, end / schedule.length),
              record->converged ? shade : "c1",
              fmt::format("Subgame {} {}: {}", record->subgame, escape(record->label, 40),
                          duration(record->seconds)));
  }
}

/// For each row and column, the share of its workers' time that they were busy.
std::vector<std::array<double, kTimeColumns>> load_of(const Schedule& schedule, const Rows& rows) {
  std::vector<std::array<double, kTimeColumns>> load(rows.size());
  for (const Schedule::Task& task : schedule.tasks) {
    const std::size_t row = task.worker / rows.per_row();
    const double from = std::clamp(task.begin / schedule.length, 0.0, 1.0) * kTimeColumns;
    const double to = std::clamp(task.end / schedule.length, 0.0, 1.0) * kTimeColumns;
    for (int column = static_cast<int>(from); column < to; ++column) {
      const double overlap = std::min<double>(to, column + 1) - std::max<double>(from, column);
      load[row][column] += overlap / rows.workers_in(row);
    }
  }
  return load;
}

/// The shade for a load, which is 0 only where no work at all was done.
int shade_of(double load) {
  return load > 0 ? std::clamp(static_cast<int>(std::lround(load * shades)), 1, shades) : 0;
}

void draw_load(Chart& chart, const Schedule& schedule, const Rows& rows) {
  const auto load = load_of(schedule, rows);
  std::array<std::vector<Box>, shades + 1> boxes;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (int first = 0, end = 0; first < kTimeColumns; first = end) {
      const int shade = shade_of(load[row][first]);
      while (end < kTimeColumns && shade_of(load[row][end]) == shade) ++end;
      boxes[shade].push_back(rows.box(row, 1.0 * first / kTimeColumns, 1.0 * end / kTimeColumns));
    }
  }
  for (int shade = 1; shade <= shades; ++shade) {
    chart.boxes(boxes[shade], fmt::format("c0 load{}", shade));
  }
}

/// Draws the pauses, and returns the legend's words for them.
std::string draw_pauses(Chart& chart, const Schedule& schedule) {
  double total = 0;
  double last_drawn = -1;
  for (const auto& [at, seconds] : schedule.pauses) {
    total += seconds;
    const double x = at / schedule.length;
    if (x - last_drawn < 0.01) continue;
    chart.line(std::array{Point{x, 0}, Point{x, 1}}, "pause");
    last_drawn = x;
  }
  return fmt::format("{} left out, {}{}", count(std::ssize(schedule.pauses), "pause"),
                     duration(total), schedule.pauses.size() > 1 ? " in all" : "");
}

std::string overview(const Schedule& schedule, std::int64_t ranks) {
  double work = 0;
  double longest = 0;
  for (const Schedule::Task& task : schedule.tasks) {
    work += task.record->seconds;
    longest = std::max(longest, task.record->seconds);
  }
  return stats({{"Elapsed", duration(schedule.length), "while refining"},
                {"Work", duration(work), "over all subgames"},
                {"Longest subgame", duration(longest), ""},
                {"Mean parallelism", number(work / schedule.length),
                 fmt::format("{}, {}", count(std::ssize(schedule.workers), "thread"),
                             count(ranks, "rank"))}});
}

}  // namespace

std::string timeline_section(const Report& report) {
  const Schedule schedule = schedule_of(refining_of(report).searched);
  if (schedule.tasks.size() < 2 || !(schedule.length >= 1)) return {};

  std::set<int> ranks;
  for (const auto& worker : schedule.workers) ranks.insert(worker.first);
  // One thread that never rests would draw one full row.
  if (schedule.workers.size() == 1 && schedule.pauses.empty())
    return overview(schedule, std::ssize(ranks));
  const Rows rows(schedule.workers.size());
  const bool with_threads = ranks.size() < schedule.workers.size() && ranks.size() < rows.size();
  std::string title = with_threads ? "Work by rank:thread" : "Work by rank";
  if (rows.per_row() > 1) title += fmt::format(", {} to a row", count(rows.per_row(), "thread"));

  Chart chart(title, std::min(30 * static_cast<int>(rows.size()), 320));
  const TimeUnit unit = time_unit(schedule.length);
  chart.x_axis(Axis::linear(0, schedule.length / unit.seconds).ticks(),
               fmt::format("Time ({})", unit.name));
  chart.y_axis(row_labels(schedule, rows, with_threads), false);

  std::vector<LegendEntry> key;
  if (schedule.tasks.size() <= kMostBoxes && rows.per_row() == 1) {
    draw_tasks(chart, schedule, rows);
    key = {{"c0", "One box to a subgame"}};
    if (std::any_of(schedule.tasks.begin(), schedule.tasks.end(),
                    [](const Schedule::Task& task) { return !task.record->converged; })) {
      key.push_back({"c1", "Not converged"});
    }
  } else {
    draw_load(chart, schedule, rows);
    key = {{"c0", "Busy"}, {"c0 load3", "Partly busy"}, {"c0 load1", "Mostly idle"}};
  }
  if (!schedule.pauses.empty()) key.push_back({"pause", draw_pauses(chart, schedule)});
  return overview(schedule, std::ssize(ranks)) + chart.html() + legend(key);
}

}  // namespace efce::html
