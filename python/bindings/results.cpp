// The calls that read run folders. Tables pass as columns, from which the package makes DataFrames.
#include <nanobind/ndarray.h>

#include "io/json/summary.hpp"
#include "pipeline/library/contents.hpp"
#include "pipeline/play/mediator.hpp"
#include "pipeline/results/compare.hpp"
#include "pipeline/results/profiles.hpp"
#include "pipeline/results/query.hpp"
#include "pipeline/results/report.hpp"
#include "pipeline/results/source.hpp"
#include "pipeline/store/folder.hpp"
#include "python/bindings/shared_plan.hpp"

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

  [[nodiscard]] double entry(const std::vector<std::array<std::int64_t, 2>>& sequences) const {
    SituationName situation;
    for (const auto [infoset, action] : sequences)
      situation.push_back({infoset, static_cast<int>(action)});
    return without_gil([&] {
      contents_->require_unchanged();
      return query_pair(contents_->folder, situation).entry.probability;
    });
  }

  /// The profiles' probabilities, and the rows of `--mixture` without that column, end to end.
  [[nodiscard]] nb::object mixture() const {
    std::vector<double> probabilities;
    std::vector<std::int64_t> rows;
    read([&](Plans& plans) {
      contents_->require_unchanged();
      const StopScope scope(check_signals);
      const Lottery lottery = lottery_of(plans.refined.prepared());
      for (const Lottery::Profile& profile : lottery.profiles()) {
        for (const auto& [player, action] : lottery.actions_of(profile))
          rows.insert(rows.end(),
                      {std::ssize(probabilities), player + 1, action.infoset, action.action});
        probabilities.push_back(profile.probability);
      }
    });
    return nb::make_tuple(as_array(std::move(probabilities)), as_array(std::move(rows)));
  }

  [[nodiscard]] SharedPlan plan() const {
    read([](Plans& /*plans*/) {});
    return {[contents = contents_](const std::function<void(Plan&)>& work) {
      contents->with_plans([&](Plans& plans) { work(plans.refined); });
    }};
  }

  [[nodiscard]] nb::str game_title() const {
    return as_text(without_gil([&] { return title_in_file(contents_->folder, job_); }));
  }

  [[nodiscard]] bool is_of(const Source& source) const {
    return read([&](Plans& plans) {
      return plans.refined.prepared().inputs.game_fingerprint ==
             fingerprint_game({.name = "efg"}, *source.game);
    });
  }

 private:
  std::shared_ptr<Result::Contents> contents_;
  Json job_;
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
      .def("advice", &StoredRun::advice)
      .def("entry", &StoredRun::entry)
      .def("mixture", &StoredRun::mixture)
      .def("plan", &StoredRun::plan)
      .def("game_title", &StoredRun::game_title)
      .def("is_of", &StoredRun::is_of);
  core.def("compare", compare_folders);
  core.def("report", report_on);
}

}  // namespace efce::python
