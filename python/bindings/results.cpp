// The calls that read run folders. Tables pass as columns, from which the package makes DataFrames.
#include <nanobind/ndarray.h>

#include "io/json/summary.hpp"
#include "pipeline/library/contents.hpp"
#include "pipeline/play/session.hpp"
#include "pipeline/results/compare.hpp"
#include "pipeline/results/query.hpp"
#include "pipeline/results/report.hpp"
#include "pipeline/store/folder.hpp"
#include "python/bindings/bindings.hpp"

namespace efce::python {
namespace {

namespace fs = std::filesystem;
using Plans = Result::Contents::Plans;

template <typename T>
nb::object as_array(std::vector<T> values) {
  auto owned = std::make_unique<std::vector<T>>(std::move(values));
  const nb::capsule owner(owned.get(), [](void* vector) noexcept {
    std::default_delete<std::vector<T>>()(static_cast<std::vector<T>*>(vector));
  });
  std::vector<T>* const kept = owned.release();
  return nb::cast(nb::ndarray<nb::numpy, T, nb::ndim<1>>(kept->data(), {kept->size()}, owner));
}

/// Lets Ctrl-C end a long reading.
void check_signals() {
  const nb::gil_scoped_acquire held;
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

/// A player's sequences in one region, in order: infoset, action, and the name of each.
nb::list sequence_rows(const Region& region, Player player) {
  const SequenceTree& tree = region.trees[player];
  nb::list rows;
  for (const Infoset infoset : tree.infosets()) {
    const auto words = words_of(region.texts[player][tree[infoset].text]);
    const nb::str name = as_text(words.front());
    for (const Sequence sequence : tree[infoset].sequences()) {
      const auto [number, action] = tree.name(sequence);
      rows.append(nb::make_tuple(number, action, name, as_text(words.at(action))));
    }
  }
  return rows;
}

class StoredRun {
 public:
  explicit StoredRun(const fs::path& folder)
      : contents_(without_gil([&] { return std::make_shared<Result::Contents>(folder); })),
        job_(without_gil([&] { return resolved_job_of(RunFolder(folder).result()); })) {}

  /// Calls `with_plans` on one thread at a time, and without the interpreter lock, which would
  /// deadlock with the plans' lock.
  template <typename Read>
  auto read(const Read& with_plans) const {  // NOLINT(modernize-use-nodiscard): it may be void
    return without_gil([&] { return contents_->with_plans(with_plans); });
  }

  [[nodiscard]] nb::object summary() const { return as_object(to_json(contents_->summary, job_)); }

  void require_unchanged() const {
    without_gil([&] { contents_->require_unchanged(); });
  }

  [[nodiscard]] nb::list subgames() const {
    nb::list rows;
    for (const SubgameSummary& row : contents_->subgames) {
      rows.append(nb::make_tuple(row.subgame, as_text(row.label), row.entries, row.reach,
                                 row.blueprint_welfare, row.refined_welfare, row.upper_bound,
                                 row.violation, row.iterations, row.seconds, row.converged,
                                 as_text(name_of(row.termination))));
    }
    return rows;
  }

  [[nodiscard]] nb::list strategy() const {
    const auto [catalog, strategies] = read([](Plans& plans) {
      const Plan& plan = plans.refined;
      const auto table_of = [&](std::size_t subgame, const Region& region) {
        check_signals();
        return plan.table_of(subgame, region);
      };
      return std::pair(list_infosets(plan.prepared().cut.game()),
                       strategies_of(plan.prepared(), {plan.trunk().table, table_of}));
    });
    nb::list rows;
    for (const Player player : players_of(catalog)) {
      for (const CatalogInfoset& infoset : catalog[player]) {
        const auto& [reach, probabilities] = strategies[player].at(infoset.number);
        const nb::str name = as_text(infoset.name);
        for (const auto action : indices(infoset.action_labels.size())) {
          rows.append(nb::make_tuple(player + 1, infoset.number, action + 1,
                                     probabilities.empty() ? NAN : probabilities[action], reach,
                                     name, as_text(infoset.action_labels[action])));
        }
      }
    }
    return rows;
  }

  [[nodiscard]] nb::object entries(std::int64_t subgame) const {
    if (subgame != kInTrunk) check_subgame(subgame, contents_->subgames.size());
    Region region;
    std::vector<double> probabilities;
    ByPlayer<std::vector<std::int64_t>> sequences;
    read([&](Plans& plans) {
      const Plan& plan = plans.refined;
      const bool is_trunk = subgame == kInTrunk;
      region = is_trunk ? plan.trunk().region : plan.prepared().subgame(subgame, Names::kWith);
      const Table table = is_trunk ? plan.trunk().table : plan.table_of(subgame, region);
      sequences.resize(region.trees.size());
      region.for_each_entry([&](Situation situation, Entry entry) {
        if (entry >= region.layout.own_entries()) return;
        probabilities.push_back(table[entry]);
        for (const Player player : region.players()) sequences[player].push_back(situation[player]);
      });
    });
    nb::list players;
    for (const Player player : region.players())
      players.append(
          nb::make_tuple(sequence_rows(region, player), as_array(std::move(sequences[player]))));
    return nb::make_tuple(as_array(std::move(probabilities)), players);
  }

  [[nodiscard]] nb::dict advice(const std::vector<std::string>& moves, bool of_blueprint) const {
    std::vector<std::string> labels;
    const Advice advice = read([&](Plans& plans) {
      Advice found = advice_after(plans.blueprint, plans.refined, moves, "the history");
      const auto state = plans.refined.prepared().cut.game().start();
      for (const std::string& move : moves) state->apply(parse_move(*state, move));
      labels = move_labels(*state);
      return found;
    });
    nb::dict odds;
    for (const auto action : indices(labels.size())) {
      const Advice::Move& move = advice.moves[action];
      if (const auto probability = of_blueprint ? move.blueprint : move.refined)
        odds[as_text(labels[action])] = *probability;
    }
    return odds;
  }

  static std::vector<std::string> move_labels(const State& state) {
    std::vector<std::string> labels(state.action_count());
    for (int action = 0; action < state.action_count(); ++action)
      labels[action] = move_label(state, action);
    return labels;
  }

 private:
  std::shared_ptr<Result::Contents> contents_;
  Json job_;
};

/// A `Session` that shares its plan, and the plan's lock, with the run.
class SharedSession {
 public:
  SharedSession(const StoredRun& run, std::uint64_t seed)
      : run_(run), session_(run.read([&](Plans& plans) { return Session(plans.refined, seed); })) {}

  /// The payoffs if the game is over, and else the question.
  nb::object position() {
    return as_object(run_.read([&](Plans& /*plans*/) {
      const State& state = session_.state();
      if (session_.is_over()) return Json::object({{"payoffs", Json::array(session_.payoffs())}});
      const auto& [player, offer, infoset, advised] = session_.question();
      const bool has_moves = infoset || !offer;
      return Json::object(
          {{"player", player + 1},
           {"offer", offer.has_value()},
           {"infoset", infoset},
           {"infoset_name", infoset ? Json(state.infoset_name()) : Json()},
           {"moves", has_moves ? Json::array(StoredRun::move_labels(state)) : Json::array()},
           {"advice", advised ? Json(move_label(state, *advised)) : Json()}});
    }));
  }

  template <auto kAnswer, typename... Arguments>
  void answer(const Arguments&... arguments) {
    run_.read([&](Plans& /*plans*/) { (session_.*kAnswer)(arguments...); });
  }

 private:
  StoredRun run_;
  Session session_;
};

nb::object compare_folders(const std::vector<fs::path>& folders) {
  return as_object(without_gil([&] {
    const Comparison comparison = compare_runs(folders);
    const Range<Player> players = comparison.players();
    return Json::array(comparison.runs,
                       [&](const ComparedRun& run) { return table_row(run, players); });
  }));
}

/// Writes a folder's report, and returns the page's path and the warnings.
nb::object report_on(const fs::path& folder) {
  struct Listener final : Observer {
    void warn(const std::string& warning) override { warnings.push(warning); }
    Json warnings = Json::array();
  } listener;
  const fs::path page = without_gil([&] {
    Cluster alone;
    return write_report_in(Context(alone, listener, {}), folder);
  });
  return nb::make_tuple(page, as_object(listener.warnings));
}

}  // namespace

void bind_results(nb::module_& core) {
  core.attr("TRUNK") = kInTrunk;
  core.attr("MAX_PLAYERS") = kMaxPlayers;
  nb::class_<StoredRun>(core, "StoredRun")
      .def(nb::init<const fs::path&>())
      .def("summary", &StoredRun::summary)
      .def("require_unchanged", &StoredRun::require_unchanged)
      .def("subgames", &StoredRun::subgames)
      .def("strategy", &StoredRun::strategy)
      .def("entries", &StoredRun::entries)
      .def("advice", &StoredRun::advice);
  nb::class_<SharedSession>(core, "Session")
      .def(nb::init<const StoredRun&, std::uint64_t>())
      .def("position", &SharedSession::position)
      .def("obey", &SharedSession::answer<&Session::obey>)
      .def("opt_out", &SharedSession::answer<&Session::opt_out>)
      .def("restart", &SharedSession::answer<&Session::restart>)
      .def("play", &SharedSession::answer<&Session::play, std::string>);
  core.def("compare", compare_folders);
  core.def("report", report_on);
}

}  // namespace efce::python
