#include "io/store/records.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "base/index.hpp"
#include "efce/error.hpp"
#include "io/text/message.hpp"

namespace efce {
namespace {

/// Every column but the termination, which is stored as its name.
constexpr auto kSubgameColumns = [](const auto& visit) {
  visit("subgame", &SubgameRecord::subgame);
  visit("label", &SubgameRecord::label);
  visit("entries", &SubgameRecord::entries);
  visit("reach", &SubgameRecord::reach);
  visit("blueprint_welfare", &SubgameRecord::blueprint_welfare);
  visit("refined_welfare", &SubgameRecord::refined_welfare);
  visit("upper_bound", &SubgameRecord::upper_bound);
  visit("violation", &SubgameRecord::violation);
  visit("iterations", &SubgameRecord::iterations);
  visit("seconds", &SubgameRecord::seconds);
  visit("converged", &SubgameRecord::converged);
  visit("method", &SubgameRecord::method);
  visit("solver_seconds", &SubgameRecord::solver_seconds);
  visit("started", &SubgameRecord::started);
  visit("rank", &SubgameRecord::rank);
  visit("thread", &SubgameRecord::thread);
  visit("settings", &SubgameRecord::settings);
  visit("table_hash", &SubgameRecord::table_hash);
};

/// The limits may have changed since the record was made, so falling short of them proves little.
/// Only the simplex method is taken to have given up, as the others hardly ever do.
Termination infer_termination(const SubgameRecord& record, const SolverSettings& limits) {
  if (record.converged) return Termination::kConverged;
  if (const bool was_stopped = record.settings % 2 == 0; was_stopped)
    return Termination::kTimeLimit;
  if (record.iterations >= limits.max_iterations) return Termination::kIterationLimit;
  if (limits.max_seconds) return Termination::kTimeLimit;
  return record.method == "clp" ? Termination::kNumericalTrouble : Termination::kIterationLimit;
}

Termination termination_named(const std::string& name, const Hdf5Reader& file) {
  for (const Termination termination : kTerminations) {
    if (name_of(termination) == name) return termination;
  }
  throw InputError(fmt::format("{} has the termination {}: it needs a later efce",
                               file.path().string(), excerpt(name)));
}

}  // namespace

void write_records(Hdf5Writer& file, const std::vector<SubgameRecord>& records) {
  file.rows("/subgames", records, kSubgameColumns);
  std::vector<std::string> names;
  names.reserve(records.size());
  for (const SubgameRecord& record : records) names.emplace_back(name_of(record.termination));
  file.column("/subgames/termination", names);
}

std::vector<SubgameRecord> read_records(const Hdf5Reader& file, const SolverSettings& limits) {
  auto records = file.rows<SubgameRecord>("/subgames", kSubgameColumns);
  std::vector<std::string> names;
  if (file.has("subgames/termination")) names = file.column<std::string>("/subgames/termination");
  for (const auto row : indices(records.size())) {
    records[row].termination = row < names.size() ? termination_named(names[row], file)
                                                  : infer_termination(records[row], limits);
  }
  return records;
}

void transfer_record(Archive& archive, SubgameRecord& record) {
  kSubgameColumns([&](const char* /*name*/, auto field) { archive(record.*field); });
  archive(record.termination);
}

}  // namespace efce
