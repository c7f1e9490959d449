// The vector kernels of PDHG, for the widest instructions that this processor has.
#pragma once

#include <vector>

#include "solvers/lp/sliced_matrix.hpp"

namespace efce::lp {

/// The arrays of one side, all by slot. `Side` explains them.
struct Unknowns {
  SlicedMatrix matrix;
  std::vector<double> costs;
  std::vector<double> anchors;
  std::vector<float> magnitudes;
  std::vector<float> sizes;
  std::vector<float> steps;
  std::vector<float> gradients;
  /// The least offsets: minus the anchor, or minus infinity for a free unknown.
  std::vector<float> floors;
  std::vector<float> offsets;
  /// Empty if nothing reads them.
  std::vector<float> reflections;
};

using Blocks = Range<std::uint32_t>;

struct Step {
  /// How many times its own step each unknown takes.
  float scale = 1;
  /// The next offset is these parts of where the step lands and of where it began.
  float landing = 1;
  float origin = 0;
};

/// A projected gradient step against the other side's offsets.
void take_step(Unknowns& own, const float* other, Step step, Blocks blocks);

/// Sums over unknowns. Lengths are in the norm of the steps.
struct Sums {
  double squared_move = 0;
  double squared_magnitude = 0;
  /// Of costs times anchors.
  double objective = 0;
  /// By how much the gradient rules out an optimum whatever the values are. For the prices, this is
  /// by how much the variables break the rows.
  double residual = 0;
};

/// The two lengths.
Sums measure_move(const Unknowns& own, Blocks blocks);

/// A size heads for `enlargement` times its offset, plus `reserve` times its magnitude.
struct Adaptation {
  double enlargement = 1;
  double reserve = 0;
  /// How much of the way it goes.
  double rate = 1;
};

/// Adds the offsets to the anchors, and adapts the sizes to them.
void move_anchors(Unknowns& own, const Adaptation& adaptation, Blocks blocks);

/// Works out gradients, floors and steps from both sides' anchors and sizes. Returns all sums but
/// the magnitudes' length.
Sums survey_anchors(Unknowns& own, const Unknowns& other, Blocks blocks);

}  // namespace efce::lp
