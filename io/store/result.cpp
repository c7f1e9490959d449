#include "io/store/result.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "efce/version.hpp"
#include "io/files/hash.hpp"
#include "io/job/job.hpp"
#include "io/job/yaml.hpp"
#include "io/json/summary.hpp"
#include "io/store/records.hpp"
#include "io/text/message.hpp"
#include "io/text/number.hpp"
#include "io/text/terms.hpp"

namespace efce {
namespace {

constexpr auto kOwnerColumns = [](const auto& visit) {
  visit("first_number", &Ownership::first_number);
  visit("count", &Ownership::count);
  visit("subgame", &Ownership::subgame);
};

constexpr auto kTriggerColumns = [](const auto& visit) {
  visit("player", &TriggerRecord::player);
  visit("infoset", &TriggerRecord::infoset);
  visit("action", &TriggerRecord::action);
  visit("subgame", &TriggerRecord::subgame);
  visit("blueprint_gain", &TriggerRecord::blueprint_gain);
  visit("refined_gain", &TriggerRecord::refined_gain);
  visit("excess", &TriggerRecord::excess);
};

std::string owners_group(Player player) { return fmt::format("/owners{}", player + 1); }

std::filesystem::path checked_result(const std::filesystem::path& run_folder,
                                     const std::string& fingerprint) {
  auto file = ResultReader::path_in(run_folder);
  try {
    require_whole(file, {"result", fingerprint},
                  remedy("aggregate", run_folder, "writes it again from the shards"));
  } catch (const IncompleteError&) {
    throw IncompleteError(
        fmt::format("{} is missing: the run is not finished, or not validated. {}", file.string(),
                    remedy("run", run_folder, "finishes it")));
  }
  return file;
}

}  // namespace

std::optional<std::int64_t> find_owner(std::span<const Ownership> runs, std::int64_t number) {
  if (number == 0) return kInTrunk;
  const auto after = std::ranges::upper_bound(runs, number, {}, &Ownership::first_number);
  if (after == runs.begin() || number - after[-1].count >= after[-1].first_number) return {};
  return after[-1].subgame;
}

void write_result(const std::filesystem::path& run_folder, const StoredResult& result) {
  Hdf5Writer file;
  file.attribute("format_version", result.format_version);
  file.attribute("efce_version", kVersion);
  file.attribute("fingerprint", result.fingerprint);
  file.attribute("game_fingerprint", result.game_fingerprint);
  file.attribute("job", result.job);
  file.attribute("summary", summary_text(result.summary, result.resolved_job));
  write_records(file, result.subgames);
  file.column("/subgames/shard", result.shards);
  std::vector<std::string> files(result.shards.empty() ? 0 : result.shards.back() + 1);
  for (const auto shard : indices(files.size())) files[shard] = shard_name("", "", shard).file;
  file.column("/shards/file", files);
  for (const Player player : players_of(result.owners))
    file.rows(owners_group(player), result.owners[player], kOwnerColumns);
  file.rows("/triggers", result.triggers, kTriggerColumns);
  result.trunk.write(file, "/trunk");
  write_sealed(ResultReader::path_in(run_folder), {"result", result.fingerprint},
               result.format_version, file.image());
}

ResultReader::ResultReader(const std::filesystem::path& run_folder, const std::string& fingerprint)
    : folder_(run_folder),
      file_(checked_result(run_folder, fingerprint)),
      fingerprint_(file_.text_attribute("fingerprint")),
      shards_(file_.column<std::int64_t>("/subgames/shard")) {}

SolverSettings ResultReader::solver() const {
  // The job is not checked, as it may name a game that only its author's program knows.
  const YamlNode root = parse_yaml(job(), [&](int /*line*/) { return file_.path().string(); });
  const auto text = [section = root.find("solver")](std::string_view key) {
    const YamlNode* value = section == nullptr ? nullptr : section->find(key);
    return value == nullptr ? "" : value->text;
  };
  SolverSettings settings;
  if (text("objective") == name_of(Objective::kNone)) settings.objective = Objective::kNone;
  settings.tolerance = parse_decimal(text("tolerance")).value_or(settings.tolerance);
  settings.max_iterations = parse_integer(text("max_iterations")).value_or(settings.max_iterations);
  settings.max_seconds = parse_decimal(text("max_seconds"));
  const Json weights = resolved_job()["solver"]["weights"];
  for (const auto player : indices(weights.size()))
    settings.weights.of.push_back(weights.item(player).number().value_or(1));
  return settings;
}

Json ResultReader::resolved_job() const {
  return Json::parse(file_.text_attribute("summary")).value_or(Json())["job"];
}

Concept ResultReader::solution_concept() const {
  return concept_named(resolved_job()["safety"]["concept"].string().value_or(""))
      .value_or(Concept::kEfce);
}

bool ResultReader::is_joint() const {
  return resolved_job()["subgames"]["joint"].boolean().value_or(false);
}

std::filesystem::path ResultReader::checked_trunk() const {
  const ShardName name = trunk_name(folder_, fingerprint_);
  require_whole(name.file, name.seal, remedy("run", folder_, "does the joint run again"));
  return name.file;
}

std::vector<SubgameRecord> ResultReader::searches() const {
  return is_joint() ? ShardReader(checked_trunk(), solver()).records() : subgames();
}

std::vector<TracePoint> ResultReader::trace(std::int64_t subgame) const {
  if (is_joint()) return ShardReader(checked_trunk()).trace(kInTrunk);
  return ShardReader(checked_shard(shard_of(subgame))).trace(subgame);
}

Summary ResultReader::summary() const {
  const Json json = Json::parse(file_.text_attribute("summary")).value_or(Json());
  Summary summary = parse_summary(json);
  if (json["optimal"].boolean().has_value()) return summary;
  // A result from before efce 1.2 lacks these two, but holds all that they follow from.
  summary.optimal = is_optimal(summary, solver());
  for (const SubgameRecord& record : subgames()) summary.terminations.add(record.termination);
  return summary;
}

std::vector<SubgameRecord> ResultReader::subgames() const { return read_records(file_, solver()); }

std::vector<TriggerRecord> ResultReader::triggers() const {
  return file_.rows<TriggerRecord>("/triggers", kTriggerColumns);
}

ByPlayer<std::vector<Ownership>> ResultReader::owners() const {
  ByPlayer<std::vector<Ownership>> runs;
  for (const Player player : stored_players(file_, "/trunk"))
    runs.push_back(file_.rows<Ownership>(owners_group(player), kOwnerColumns));
  return runs;
}

std::filesystem::path ResultReader::checked_shard(std::size_t shard) const {
  const ShardName name = shard_name(folder_, fingerprint_, shard);
  require_whole(name.file, name.seal, remedy("run", folder_, "refines its subgames again"));
  const auto batch = std::ranges::equal_range(shards_, static_cast<std::int64_t>(shard));
  const char* hashes = "/subgames/table_hash";
  if (Hdf5Reader(name.file).column<std::uint64_t>(hashes) !=
      file_.slice<std::uint64_t>(hashes, batch.begin() - shards_.begin(), batch.size())) {
    throw ValidationError(fmt::format("{} has changed since the plan was validated. {}",
                                      name.file.string(),
                                      remedy("aggregate", folder_, "validates it again")));
  }
  return name.file;
}

std::vector<std::uint64_t> ResultReader::table_hashes() const {
  return file_.column<std::uint64_t>("/subgames/table_hash");
}

std::string ResultReader::plan_hash() const {
  Hasher hasher;
  hasher.add(std::to_string(hash_table(file_.column<double>("/trunk/probability"))));
  for (const auto hash : table_hashes()) {
    hasher.add(fmt::format(" {}", hash));
  }
  return hasher.hex();
}

}  // namespace efce
