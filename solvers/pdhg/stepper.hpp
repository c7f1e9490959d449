// The iterations, restarts and primal weight of pdhg.hpp, with no view on when to stop.
#pragma once

#include "solvers/pdhg/point.hpp"

namespace efce::pdhg {

/// How the primal weight adapts at a restart.
enum class WeightRule : std::uint8_t {
  /// Both sides are to move equally far. That is the faster rule, but it runs away where one side
  /// drifts, as prices do on equations that are written as two constraints, or while no plan is
  /// feasible.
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
};

class Stepper {
 public:
  Stepper(LayeredCircuit circuit, double safety_tolerance, WeightRule rule, Start start,
          Pace pace = {});

  /// Runs a short batch of up to `limit` iterations, and returns how many that was.
  std::int64_t advance(std::int64_t limit, int threads);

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
  void transfer(Archive& archive) { archive(point_, pace_, epoch_start_); }

 private:
  [[nodiscard]] std::int64_t epoch_end() const;
  [[nodiscard]] BySide<Step> steps_of(std::int64_t iteration) const;
  void restart(int threads);

  LayeredCircuit circuit_;
  Point point_;
  WeightRule rule_;
  Pace pace_;
  std::int64_t epoch_start_;
  bool is_stuck_ = false;
};

}  // namespace efce::pdhg
