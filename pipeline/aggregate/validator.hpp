// Checks a whole plan from its entries alone: consistency, signs, welfare, floors, and the gain of
// every trigger. Where a mixture was kept, it also checks that the table is that true plan. It
// includes nothing of the solvers.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/archive.hpp"
#include "model/mode.hpp"
#include "model/outcome.hpp"
#include "model/plan/mixture.hpp"
#include "model/plan/values.hpp"
#include "model/size/census.hpp"

namespace efce {

/// The blueprint and the refined plan.
template <typename T>
using BeforeAndAfter = std::array<T, 2>;

/// The trigger at which a player gains the most, given that obedient play reaches it.
struct ConditionalRegret {
  double regret = 0;
  double reach = 0;
  /// Only the trigger's name is filled in.
  TriggerRecord trigger;
};

/// What the validator finds in one region's table.
struct Audit {
  Census census;
  BeforeAndAfter<double> welfare{};
  BeforeAndAfter<double> centred_welfare{};
  double consistency_error = 0;
  /// The worst broken equation or entry in words, or empty if there is none.
  std::string inconsistency;
  /// The region's contributions to the trunk's values and reach, and in the totals of gain and of
  /// excess.
  BeforeAndAfter<std::vector<Contribution>> values;
  BeforeAndAfter<std::vector<Contribution>> reached;
  BeforeAndAfter<std::vector<Contribution>> gains;
  std::vector<Contribution> excess;
  std::vector<TriggerRecord> worst;
  BeforeAndAfter<ByPlayer<ConditionalRegret>> regrets;

  void transfer(Archive& archive) {
    archive(census, welfare, centred_welfare, consistency_error, inconsistency, values, reached,
            gains, excess, worst, regrets);
  }
};

struct Verdict {
  /// The summary, complete but for the players' names, and for the counts of subgames and the upper
  /// bound, which are the solvers' claims.
  Summary summary;
  /// The triggers with the most excess, worst first.
  std::vector<TriggerRecord> worst;
  /// Why the plan is not safe, and where.
  std::string fault;
  /// The largest of the players' conditional regrets under the refined plan.
  ConditionalRegret regret;
};

/// Names a trigger in words, such as "player 1, advised action 2 at infoset 3" or "player 2, before
/// the game".
std::string trigger_text(const TriggerRecord& trigger);

class Validator {
 public:
  struct Standard {
    double tolerance = 0;
    /// If the mode seeks an equilibrium, excess is measured against 0 and not against the
    /// blueprint.
    Mode mode = Mode::kRefine;
    /// How many triggers the verdict lists. There must be at least 1.
    std::size_t listed = 1;
    /// What the tolerance is a fraction of, if not of the game's own payoff scale.
    std::optional<double> scale;
    WelfareWeights weights;
    Floors floors;
  };

  Validator(const Region& trunk, const TrunkSlots& slots, Standard standard)
      : trunk_(trunk), slots_(slots), standard_(std::move(standard)) {
    all_.regrets.fill(ByPlayer<ConditionalRegret>(trunk.trees.size()));
  }

  /// Any thread of any rank may audit. Each table borrows the trunk's entries of its own plan.
  /// `mixture`, if given, must add up to the refined table.
  [[nodiscard]] Audit audit(std::int64_t subgame, const Region& region,
                            std::span<const double> blueprint, std::span<const double> refined,
                            const Mixture* mixture = nullptr) const;

  /// One validator is given the audit of every subgame.
  void add(const Audit& audit);
  /// Takes the trunk's tables, which differ only after a joint run.
  [[nodiscard]] Verdict conclude(std::span<const double> blueprint,
                                 std::span<const double> refined) &&;

 private:
  /// Returns the excess by `Trigger::id`, and adds the worst triggers and the conditional regrets
  /// to the audit.
  ByPlayer<std::vector<double>> find_excess(std::int64_t subgame, const Region& region,
                                            const BeforeAndAfter<Values>& values,
                                            Audit& audit) const;
  /// Adds the mediator, the committed players and the floors, and counts any shortfall as excess.
  void hold_to_rules(const BeforeAndAfter<Values>& values, Summary& summary) const;
  void keep_worst(std::vector<TriggerRecord>& triggers) const;

  const Region& trunk_;
  const TrunkSlots& slots_;
  Standard standard_;

  Audit all_;
  BeforeAndAfter<std::vector<double>> values_;
  BeforeAndAfter<std::vector<double>> reached_;
  BeforeAndAfter<std::vector<double>> gains_;
  std::vector<double> excess_;
};

}  // namespace efce
