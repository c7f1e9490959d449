// What a `Result` holds.
#pragma once

#include <mutex>
#include <optional>

#include "efce/result.hpp"
#include "pipeline/commands.hpp"
#include "pipeline/play/plan.hpp"

namespace efce {

class Result::Contents {
 public:
  explicit Contents(const std::filesystem::path& run_folder);
  explicit Contents(HeldRun run);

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

  /// For the result of a folder. Throws `ValidationError` if that now holds another job or plan.
  void require_unchanged() const;

  std::filesystem::path folder;
  Summary summary;
  std::vector<SubgameSummary> subgames;
  PerPlayer<std::vector<Ownership>> owners;

 private:
  Plans& plans();

  /// Of a folder's job and plan when it was opened.
  std::string identity_;
  std::mutex mutex_;
  std::unique_ptr<PreparedJob> prepared_;
  HeldTables held_;
  std::optional<Plans> plans_;
};

}  // namespace efce
