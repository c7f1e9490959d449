// What PDHG's anchor would probably be worth to the incumbent. An offer is a pass over the whole
// circuit, and polishing takes a hundred iterations or more, so both wait for good prospects.
#pragma once

#include "solvers/pdhg/point.hpp"
#include "solvers/search/incumbent.hpp"

namespace efce::pdhg {

/// Each guess is one of the anchor's residuals, times the ratio that was last measured.
class Prospects {
 public:
  /// Takes note of a new anchor.
  void read(const Point& point);
  /// These three methods take what the anchor has proved to be worth.
  void note_bound(double bound);
  void note_score(const Score& score);
  void note_polished(const Score& score);

  /// A guess at the anchor's score.
  [[nodiscard]] Score score() const;

  /// Whether the anchor's prices may prove a bound that is close to the best plan, or to one that
  /// is to be had from the anchor.
  [[nodiscard]] bool may_close_gap(const Incumbent& incumbent) const;
  /// Whether the incumbent's bound is within a few tolerances of the anchor's welfare.
  [[nodiscard]] bool is_near_bound(const Incumbent& incumbent) const;
  /// The factor for `Stepper::tilt_weight`. It is below 1 if the plan is good enough, and only the
  /// bound is not.
  [[nodiscard]] double tilt(const Incumbent& incumbent) const;
  [[nodiscard]] bool may_converge_as_it_is(const Incumbent& incumbent) const;
  [[nodiscard]] bool may_converge_if_polished(const Incumbent& incumbent) const;

 private:
  [[nodiscard]] double violation() const { return violation_ratio_ * broken_rows_; }
  /// The welfare that polishing would cost.
  [[nodiscard]] double loss() const { return loss_ratio_ * violation(); }
  [[nodiscard]] bool may_be_safe(const Incumbent& incumbent) const;

  double welfare_ = 0;
  double dual_objective_ = 0;
  double broken_rows_ = 0;
  double wrong_gradients_ = 0;

  /// The violation for the broken rows, and the largest one's share of it.
  double violation_ratio_ = 0.5;
  double worst_share_ = 1;
  /// How far the bound lies above the objectives, for the wrong gradients.
  double bound_ratio_ = 0;
  /// The loss of polishing, for the violation.
  double loss_ratio_ = 1;
};

}  // namespace efce::pdhg
