// The vector kernels of PDHG, for the widest instructions that this processor has.
#pragma once

#include <vector>

#include "solvers/pdhg/sliced_matrix.hpp"

namespace efce::pdhg {

/// The arrays of one side, all by position. `Iterate` explains them.
struct Unknowns {
  SlicedMatrix matrix;
  std::vector<double> costs;
  std::vector<double> anchors;
  std::vector<float> magnitudes;
  std::vector<float> scales;
  std::vector<float> steps;
  std::vector<float> gradients;
  /// The least offsets: minus the anchor, or minus infinity for a free unknown.
  std::vector<float> lower_bounds;
  std::vector<float> offsets;
  /// The reflections 2 T(v) - v, which are left empty if nothing reads them.
  std::vector<float> reflections;
};

using Bundles = Range<std::uint32_t>;

struct Step {
  /// How many times its own step each unknown takes.
  float factor = 1;
  /// The next offset is `landing` times where the step lands, plus `origin` times where it began.
  float landing = 1;
  float origin = 0;
};

/// A projected gradient step against the other side's offsets or reflections.
void take_step(Unknowns& side, const float* other, Step step, Bundles bundles);

/// Writes the matrix times the other side's offsets or reflections, a number for each position.
void multiply(const SlicedMatrix& matrix, const float* other, Bundles bundles, float* products);

/// Sums over unknowns. Lengths are in the norm of the steps.
struct Sums {
  double squared_move = 0;
  double squared_magnitude = 0;
  double squared_value = 0;
  /// The sum of the costs times the anchors.
  double objective = 0;
  /// The sum of the sizes of the negative gradients, and of all gradients of free unknowns. It is 0
  /// at an optimum. For the prices, it is by how much the variables break the rows.
  double residual = 0;

  Sums& operator+=(const Sums& other) {
    squared_move += other.squared_move;
    squared_magnitude += other.squared_magnitude;
    squared_value += other.squared_value;
    objective += other.objective;
    residual += other.residual;
    return *this;
  }
};

/// The squared lengths of the offsets, of the magnitudes and of the point. The other sums are 0.
Sums measure_move(const Unknowns& side, Bundles bundles);

/// A scale moves towards `enlargement` times its offset, plus `reserve` times its magnitude,
/// plus `proportion` times its value.
struct Adaptation {
  double enlargement = 1;
  double reserve = 0;
  double proportion = 0;
  /// How much of the way the scale goes.
  double rate = 1;
};

/// Adds the offsets to the anchors, adapts the scales to them, and clears them.
void move_anchors(Unknowns& side, const Adaptation& adaptation, Bundles bundles);

/// Works out gradients, lower bounds and steps from both sides' anchors and scales. Returns the
/// objective and the residual.
Sums update_gradients_and_steps(Unknowns& side, const Unknowns& other, Bundles bundles);

}  // namespace efce::pdhg
