// What a `Result` holds.
#pragma once

#include <mutex>
#include <optional>

#include "efce/result.hpp"
#include "pipeline/play/plan.hpp"
#include "pipeline/store/memory_store.hpp"

namespace efce {

class Result::Contents {
 public:
  explicit Contents(const std::filesystem::path& run_folder);
  /// The store holds a job that has been aggregated.
  explicit Contents(std::unique_ptr<const MemoryStore> store);

  struct Plans {
    Plan blueprint;
    Plan refined;
  };
  /// Calls `read(plans)`, one thread at a time. A folder's game is loaded at the first call.
  template <typename Read>
  auto with_plans(const Read& read) {
    const std::lock_guard guard(mutex_);
    return read(plans());
  }

  /// Throws `ValidationError` if the result's folder now holds another job or plan.
  void require_unchanged() const;

  std::filesystem::path folder;
  Summary summary;
  std::vector<SubgameSummary> subgames;
  ByPlayer<std::vector<Ownership>> owners;

 private:
  Plans& plans();

  /// Identifies a folder's job and plan when it was opened.
  std::string identity_;
  std::mutex mutex_;
  std::shared_ptr<const PreparedJob> prepared_;
  std::unique_ptr<const MemoryStore> store_;
  std::optional<Plans> plans_;
};

}  // namespace efce
