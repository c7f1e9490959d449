// The calls that advise a game as it is played.
#include <mutex>

#include "pipeline/play/online_plan.hpp"
#include "pipeline/play/replay.hpp"
#include "pipeline/play/session.hpp"
#include "python/bindings/shared_plan.hpp"

namespace efce::python {
namespace {

/// All that an `OnlinePlan` refers to. Its observer is called only on a thread that makes a move.
struct OnlineJob final : Observer {
  OnlineJob(std::unique_ptr<PreparedJob> job, const Options& options)
      : context(alone, *this, options), prepared(std::move(job)) {}

  /// Lets Ctrl-C, and the exit of the interpreter, end a long move.
  void progress(const Progress& /*progress*/) override {
    const nb::gil_scoped_acquire held;
    nb::module_::import_("efce._process.exiting").attr("stop_this_thread_if_exiting")();
  }

  Cluster alone;
  Context context;
  std::unique_ptr<PreparedJob> prepared;
  std::mutex mutex;
  OnlinePlan plan{*prepared, context};
};

class SharedSession {
 public:
  SharedSession(SharedPlan plan, std::uint64_t seed)
      : plan_(std::move(plan)),
        session_(plan_.with([&](Plan& own) { return Session(own, seed); })) {}

  /// The payoffs if the game is over, and else the question.
  nb::object position() {
    return as_object(plan_.with([&](Plan& /*plan*/) {
      Json found = session_.is_over() ? Json::object({{"payoffs", Json::array(session_.payoffs())}})
                                      : question();
      return found.set("converged", session_.converged());
    }));
  }

  template <auto kAnswer, typename... Arguments>
  void answer(const Arguments&... arguments) {
    without_gil([&] { plan_.lend([&](Plan& /*plan*/) { (session_.*kAnswer)(arguments...); }); });
  }

 private:
  Json question() {
    const State& state = session_.state();
    const auto& [player, offer, infoset, advised] = session_.question();
    const bool has_moves = infoset || !offer;
    return Json::object({{"player", player + 1},
                         {"offer", offer.has_value()},
                         {"infoset", infoset},
                         {"infoset_name", infoset ? Json(state.infoset_name()) : Json()},
                         {"moves", has_moves ? Json::array(move_labels(state)) : Json::array()},
                         {"advice", advised ? Json(move_label(state, *advised)) : Json()}});
  }

  SharedPlan plan_;
  Session session_;
};

nb::object find_turn(const SharedPlan& plan, std::uint64_t seed, const std::vector<int>& actions) {
  const std::optional<Turn> turn =
      plan.with([&](Plan& own) { return turn_after(own, seed, actions); });
  if (!turn) return nb::none();
  return nb::make_tuple(turn->player, turn->action_count, turn->advised);
}

}  // namespace

SharedPlan plan_in_play(std::unique_ptr<PreparedJob> prepared, const Options& options) {
  const auto job = std::make_shared<OnlineJob>(std::move(prepared), options);
  return {.lend =
              [job](const std::function<void(Plan&)>& work) {
                const std::scoped_lock lock(job->mutex);
                work(job->plan);
              },
          .rest =
              [job] {
                const std::scoped_lock lock(job->mutex);
                job->plan.rest();
              }};
}

std::vector<std::string> move_labels(const State& state) {
  std::vector<std::string> labels(state.action_count());
  for (int action = 0; action < state.action_count(); ++action)
    labels[action] = move_label(state, action);
  return labels;
}

void bind_play(nb::module_& core) {
  core.def("budget_setting", budget_setting);
  nb::class_<SharedPlan>(core, "Plan")
      .def("turn_after", find_turn)
      .def("rest", [](const SharedPlan& plan) { without_gil(plan.rest); });
  nb::class_<SharedSession>(core, "Session")
      .def(nb::init<const SharedPlan&, std::uint64_t>())
      .def("position", &SharedSession::position)
      .def("obey", &SharedSession::answer<&Session::obey>)
      .def("opt_out", &SharedSession::answer<&Session::opt_out>)
      .def("restart", &SharedSession::answer<&Session::restart>)
      .def("play", &SharedSession::answer<&Session::play, std::string>);
}

}  // namespace efce::python
