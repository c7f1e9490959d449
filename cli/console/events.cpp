#include "cli/console/events.hpp"

#include <cstdio>

#include "cli/console/messenger.hpp"

namespace efce::cli {
namespace {

Json solver_json(const SolverProgress& solver) {
  Json json = Json::object({{"subgame", solver.subgame == kInTrunk ? Json() : Json(solver.subgame)},
                            {"iterations", solver.iterations},
                            {"gap", solver.gap},
                            {"violation", solver.violation}});
  if (!solver.growth) return json;
  return json.set("flows", solver.growth->flows)
      .set("welfare", solver.growth->welfare)
      .set("upper_bound", solver.growth->upper_bound);
}

class EventMessenger final : public Messenger {
 public:
  explicit EventMessenger(bool quiet) : quiet_(quiet) {}

  /// A solver may report thousands of times a second, so only a stage's start and end always show.
  void progress(const Progress& progress) override {
    constexpr double kSecondsBetweenEvents = 0.1;
    if (quiet_) return;
    const bool is_new = std::exchange(stage_, progress.stage) != progress.stage;
    if (!is_new && progress.done < progress.total &&
        since_progress_.seconds() < kSecondsBetweenEvents)
      return;
    since_progress_ = {};
    emit(progress_event(progress));
  }
  void warn(const std::string& warning) override { emit(warning_event(warning)); }
  void start_run(std::string_view name, std::size_t number, std::size_t total) override {
    stage_ = {};
    if (!quiet_) emit(run_event(name, number, total));
  }
  void error(const Failure& failure) override { emit(error_event(failure)); }

 private:
  static void emit(const Json& event) {
    const std::string line = event.line();
    static_cast<void>(std::fwrite(line.data(), 1, line.size(), stderr));
  }

  bool quiet_;
  std::string_view stage_;
  Stopwatch since_progress_;
};

}  // namespace

Json progress_event(const Progress& progress) {
  return Json::object({{"event", "progress"},
                       {"stage", progress.stage},
                       {"done", progress.done},
                       {"total", progress.total},
                       {"fraction", progress.fraction},
                       {"solver", progress.solver ? solver_json(*progress.solver) : Json()}});
}

Json run_event(std::string_view name, std::size_t number, std::size_t total) {
  return Json::object({{"event", "run"}, {"name", name}, {"number", number}, {"total", total}});
}

Json warning_event(std::string_view message) {
  return Json::object({{"event", "warning"}, {"message", message}});
}

Json error_event(const Failure& failure) {
  return Json::object({{"event", "error"},
                       {"message", failure.message},
                       {"error_kind", name_of(failure.kind)},
                       {"exit_code", failure.code}});
}

std::unique_ptr<Messenger> event_messenger(bool quiet) {
  return std::make_unique<EventMessenger>(quiet);
}

}  // namespace efce::cli
