// The iterations, restarts and primal weight of pdhg.hpp, with no view on when to stop.
#pragma once

#include "solvers/pdhg/point.hpp"
#include "solvers/search/allowance.hpp"

namespace efce::pdhg {

/// How the primal weight adapts at a restart.
enum class WeightRule : std::uint8_t {
  /// Both sides are to move equally far. That is the faster rule, but it goes astray where one side
  /// keeps drifting, as prices do on equations that are written as two constraints, or while no
  /// plan is feasible.
  kMoves,
  /// Both sides' residuals are to fall together.
  kResiduals,
};

/// What a stepper has learnt about its problem, besides the point.
struct Pace {
  /// The primal weight shortens the variables' steps, and lengthens the prices'.
  double primal_weight = 0.5;
  /// The iterations so far, with which the epochs lengthen.
  std::int64_t iterations = 0;
  /// How much a broken row counts beside a wrong gradient, under `WeightRule::kResiduals`.
  double urgency = 0.2;
  /// The factor of `Stepper::tilt_weight`.
  double tilt = 1;
};

class Stepper {
 public:
  Stepper(LayeredCircuit circuit, double safety_tolerance, WeightRule rule, Start start,
          Pace pace = {});

  /// Runs a short batch of up to `limit` iterations, and returns how many that was.
  std::int64_t advance(std::int64_t limit, int threads);

  /// *Polishing* seeks a feasible point near the anchor, by the same iteration with no objective
  /// and all prices at 0. That converges far sooner. It is done once the rows are broken by no more
  /// than `target` together. `end_polishing` goes back to the anchor and the pace of before.
  void begin_polishing(double target, int threads);
  void end_polishing(int threads);
  /// Begins polishing unless it is under way, and goes on until it is done or the allowance is
  /// spent.
  void polish(double target, const Allowance& allowance);
  [[nodiscard]] bool is_polishing() const { return polishing_.is_on; }
  [[nodiscard]] bool is_polished() const {
    return is_at_anchor() && residual() <= polishing_.target;
  }

  /// Whether polishing is too slow to be worth going on with, while the search has other work.
  [[nodiscard]] bool is_polishing_slow() const;

  /// Multiplies the weight that `WeightRule::kMoves` aims at. A factor below 1 shifts the error
  /// that is left from the prices to the plan.
  void tilt_weight(double factor) { pace_.tilt = factor; }

  /// By how much the anchor breaks the live rows together.
  [[nodiscard]] double residual() const { return point_.sums(kDual).residual; }
  /// Whether the last batch ended with a restart, so that the point is its anchor.
  [[nodiscard]] bool is_at_anchor() const { return pace_.iterations == epoch_start_; }
  /// Whether the point no longer moves, or has ceased to be finite.
  [[nodiscard]] bool is_stuck() const { return is_stuck_; }
  [[nodiscard]] const Point& point() const { return point_; }
  [[nodiscard]] const Pace& pace() const { return pace_; }

  /// Save or restore the state, as the methods of `Point` do.
  void transfer_piece(std::size_t piece, Archive& archive) {
    point_.transfer_piece(piece, archive);
  }
  void transfer(Archive& archive) {
    archive(point_, pace_, epoch_start_, polishing_, last_choice_);
  }

 private:
  struct Polishing {
    bool is_on = false;
    double target = 0;
    double first_residual = 0;
    /// The pace to go back to.
    Pace pace;
  };
  /// When the working set was last chosen, and the residual that it then had.
  struct Choice {
    std::int64_t iteration = 0;
    double residual = 0;
  };

  [[nodiscard]] std::int64_t epoch_end() const;
  [[nodiscard]] bool is_time_to_choose() const;
  void note_choice() { last_choice_ = {pace_.iterations, residual()}; }
  [[nodiscard]] BySide<Step> steps_of(std::int64_t iteration) const;
  void restart(int threads);
  void adapt_weight(double primal_move, double dual_move);

  LayeredCircuit circuit_;
  Point point_;
  WeightRule rule_;
  Pace pace_;
  std::int64_t epoch_start_;
  Polishing polishing_;
  Choice last_choice_;
  bool is_stuck_ = false;
};

}  // namespace efce::pdhg
