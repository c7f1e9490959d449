// The vector kernels of PDHG, for the widest instructions that this processor has.
#pragma once

#include "solvers/lp/sliced_matrix.hpp"

namespace efce::lp {

/// A projected gradient step of one side. The arrays are by slot, and `Side` explains them.
struct Step {
  const SlicedMatrix* matrix = nullptr;
  /// Of the other side.
  const float* other = nullptr;
  const float* gradients = nullptr;
  const float* steps = nullptr;
  const float* floors = nullptr;
  float* offsets = nullptr;
  /// Null if nothing reads them.
  float* reflections = nullptr;
  float scale = 1;
  /// The next offset is these parts of where the step lands and of where it began.
  float landing = 1;
  float origin = 0;
};

void take_step(const Step& step, Range<std::uint32_t> blocks);

/// For each row of some blocks: its weights times `values` in double precision, and its absolute
/// weights times `sizes`.
struct Products {
  const double* values = nullptr;
  const float* sizes = nullptr;
  double* products = nullptr;
  float* loads = nullptr;
};

/// The results start with the first of these blocks.
void multiply(const SlicedMatrix& matrix, const Products& arrays, Range<std::uint32_t> blocks);

}  // namespace efce::lp
