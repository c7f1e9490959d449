// The best safe plan and the best bound so far, and when they are good enough. Every solver offers
// its points here, and nothing that a solver claims about them is believed.
#pragma once

#include <compare>
#include <span>
#include <vector>

#include "model/archive.hpp"
#include "model/settings.hpp"
#include "solvers/circuit.hpp"

namespace efce {

/// In the circuit's own scale, in which the subgame's unit is 1.
struct Goal {
  double safety_tolerance = 0;
  double solver_tolerance = 0;
  Objective objective = Objective::kWelfare;
  /// False for a whole game, whose constraints the blueprint need not meet.
  bool can_mix = true;
  double blueprint_welfare = 0;

  /// Larger is better.
  struct Merit {
    /// Minus the violation beyond the tolerance that counts against the plan.
    double feasibility = -kInfinity;
    double welfare = -kInfinity;
    auto operator<=>(const Merit&) const = default;
  };

  /// Violation is convex and 0 at the blueprint, so a mixture that takes this part from the plan
  /// and the rest from the blueprint is safe.
  [[nodiscard]] double safe_part(const Score& score) const;
  [[nodiscard]] double mixed_welfare(const Score& score, double part) const {
    return part * score.welfare + (1 - part) * blueprint_welfare;
  }
  /// Of the safe mixture.
  [[nodiscard]] Merit merit(const Score& score) const;
  [[nodiscard]] bool is_met(const Merit& merit, double upper_bound) const;
};

class Incumbent {
 public:
  /// Where the best plan came from.
  enum class Source : std::uint8_t { kBlueprint, kEarlier, kSolver };

  /// Starts with the blueprint where that is an answer, and with the bound that ignores safety.
  Incumbent(const Circuit& circuit, const Goal& goal);

  /// Takes weights as `score_plan` does, and returns their score.
  Score offer_plan(std::span<const double> weights);
  /// Takes weights as `bound_objective` does, and returns their bound.
  double offer_prices(std::span<const double> weights);
  /// Takes the score and the bound that an earlier solve of the same problem proved.
  void offer_earlier(const Score& score, double upper_bound);

  [[nodiscard]] const Goal& goal() const { return goal_; }
  [[nodiscard]] bool converged() const { return goal_.is_met(merit_, upper_bound_); }
  [[nodiscard]] Goal::Merit merit() const { return merit_; }
  [[nodiscard]] double upper_bound() const { return upper_bound_; }
  /// Before mixing.
  [[nodiscard]] const Score& score() const { return score_; }
  /// The part of the answer that is the best plan. The rest is the blueprint.
  [[nodiscard]] double part() const;
  [[nodiscard]] Source source() const { return source_; }
  /// Of a solver's plan: for each of the circuit's `entries`.
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }

  void transfer(Archive& archive) { archive(source_, weights_, score_, merit_, upper_bound_); }

 private:
  /// By how much the welfare is further above the bound than is allowed.
  [[nodiscard]] double overshoot(double welfare) const;
  /// The goal's merit. A plan that cannot be mixed is infeasible by its overshoot too.
  [[nodiscard]] Goal::Merit merit_of(const Score& score) const;
  /// Returns whether the plan is the best so far.
  bool take_if_better(const Score& score, Source source);
  void lower_bound_to(double upper_bound);

  const Circuit& circuit_;
  Goal goal_;
  Source source_ = Source::kBlueprint;
  std::vector<double> weights_;
  Score score_;
  Goal::Merit merit_;
  double upper_bound_ = kInfinity;
};

}  // namespace efce
