#include "pipeline/library/contents.hpp"

#include <fmt/format.h>

#include "pipeline/results/source.hpp"
#include "pipeline/store/folder.hpp"

namespace efce {
namespace {

/// Each of the two plans keeps the subgames that were used last in up to this many bytes.
constexpr std::int64_t kCacheBytes = 128'000'000;

std::vector<SubgameSummary> summaries_of(const std::vector<SubgameRecord>& records) {
  return {records.begin(), records.end()};
}

/// Two games can have the very same plan.
std::string identity_of(const ResultReader& result) {
  return result.fingerprint() + result.plan_hash();
}

}  // namespace

Result::Contents::Contents(const std::filesystem::path& run_folder) {
  const ResultReader result = RunFolder(run_folder).result();
  folder = std::filesystem::absolute(run_folder);
  summary = result.summary();
  subgames = summaries_of(result.subgames());
  owners = result.owners();
  identity_ = identity_of(result);
}

Result::Contents::Contents(std::unique_ptr<const MemoryStore> store)
    : summary(store->result().summary),
      subgames(summaries_of(store->result().subgames)),
      owners(store->result().owners),
      prepared_(store->prepared()),
      store_(std::move(store)) {}

void Result::Contents::require_unchanged() const {
  if (identity_of(RunFolder(folder).result()) == identity_) return;
  throw ValidationError(fmt::format("the plan in {} has changed since it was opened: open it again",
                                    folder.string()));
}

Result::Contents::Plans& Result::Contents::plans() {
  if (plans_) return *plans_;
  TableSource tables;
  if (!folder.empty()) {
    require_unchanged();
    Cluster alone;
    Observer silent;
    prepared_ = prepared_job_at(Context(alone, silent, {}), folder);
    tables = stored_tables(*prepared_);
  } else {
    tables = tables_with_trunk(
        *prepared_, store_->trunk_table(),
        [this](std::size_t subgame, std::span<double> own) { store_->read_table(subgame, own); });
  }
  return plans_.emplace(Plans{{*prepared_, blueprint_tables(*prepared_), kCacheBytes},
                              {*prepared_, std::move(tables), kCacheBytes}});
}

}  // namespace efce
