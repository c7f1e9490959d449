// The second phase: how a prepared job's tables are made, and how much memory that takes. An
// independent run refines each subgame by itself, and a joint run solves one problem over them all.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "pipeline/job/forecast.hpp"
#include "pipeline/store/table_store.hpp"

namespace efce {

/// A selection stands for all subgames, unless one of its two members is given.
struct Selection {
  struct Part {
    std::size_t index = 0;
    std::size_t count = 1;
  };
  std::optional<Part> part;
  std::optional<std::vector<Range<std::uint32_t>>> only;
};

struct RefineCounts {
  std::int64_t selected = 0;
  std::int64_t refined_now = 0;
};

/// The reasons for which a caller may want some subgames without the others.
enum class Wish : std::uint8_t { kRefinePart, kRefineOnly, kResolveInPlay, kExportProgram };

/// A refiner has no state. Every rank makes the calls that take a context.
class Refiner {
 public:
  /// Work files with their contents, for the store to keep once it is claimed.
  using Findings = std::vector<std::pair<WorkFile, Bytes>>;

  virtual ~Refiner() = default;

  /// Throws `InputError`, which says what to do instead, if the job's subgames cannot be had apart.
  virtual void require_apart(const JobSpec& job, Wish wish) const = 0;
  /// What one of several calls that share a run is to refine, if anything.
  [[nodiscard]] virtual std::optional<Selection> share_of(Selection::Part part) const = 0;

  /// How far a job must be prepared for `forecast`.
  [[nodiscard]] virtual Extent forecast_extent() const = 0;
  [[nodiscard]] virtual Forecast forecast(const Context& context, const PreparedJob& prepared,
                                          TableStore& store,
                                          std::span<const Capacity> ranks) const = 0;
  /// Finds out what refining a newly prepared job will need to know. If `must_fit` is set, it
  /// throws `InputError` when the findings show that these ranks lack the memory.
  [[nodiscard]] virtual Findings study(const Context& context, const PreparedJob& prepared,
                                       bool must_fit) const = 0;
  /// Throws the `InputError` with which `refine` might refuse these ranks, and changes no table.
  virtual void check_ranks(const Context& context, const PreparedJob& prepared, TableStore& store,
                           const Selection& selection) const = 0;

  /// Makes the selected tables that the store does not hold settled. Throws `Stopped` if it is
  /// stopped, and the store then has what is needed to go on.
  virtual RefineCounts refine(const Context& context, const PreparedJob& prepared,
                              TableStore& store, const Selection& selection) const = 0;
  /// Opens the shard of the refined trunk, whose one record is that of the whole game. Returns null
  /// if the plan has the blueprint's trunk.
  [[nodiscard]] virtual std::unique_ptr<StoredShard> open_trunk(const TableStore& store) const = 0;
};

/// The one place where a job gets its refiner.
const Refiner& refiner_of(const JobSpec& job);

}  // namespace efce
