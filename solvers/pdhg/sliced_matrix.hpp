// A sparse matrix laid out so that several of its rows are multiplied side by side.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "model/linear_program.hpp"

namespace efce::pdhg {

/// Rows sit in *positions*, and `kLanes` neighbouring positions make a *bundle*. A *slice* has one
/// coefficient of each row of a bundle, or a 0 for a row that has run out. A *chunk* is a run of
/// bundles that is one thread's work, and is the same for any number of threads. *Shared*
/// rows stand for unknowns that several matrices have. They fill the last bundles, in no chunk.
struct SlicedMatrix {
  static constexpr std::uint32_t kLanes = 8;
  template <typename T>
  using Lanes = std::array<T, kLanes>;

  struct alignas(64) Slice {
    /// The position of the transposed matrix that each lane reads.
    Lanes<std::uint32_t> sources{};
    Lanes<float> coefficients{};
  };

  /// The position of each row.
  std::vector<std::uint32_t> positions;
  /// The slices of each bundle.
  JaggedArray<Slice> slices;
  /// For each slice, what rounding to single precision took from its coefficients. The array is
  /// empty if rounding took nothing.
  std::vector<Lanes<float>> remainders;
  std::vector<std::uint32_t> first_bundle{0};

  [[nodiscard]] std::size_t position_count() const { return slices.size() * kLanes; }
  [[nodiscard]] std::size_t chunk_count() const { return first_bundle.size() - 1; }
  [[nodiscard]] Range<std::uint32_t> bundles(std::size_t chunk) const {
    return {first_bundle[chunk], first_bundle[chunk + 1]};
  }
  [[nodiscard]] Range<std::uint32_t> shared_bundles() const {
    return {first_bundle.back(), indices(slices.size()).last};
  }
};

/// How each side's values enter the gradient that the other side descends.
struct SaddleMatrices {
  /// The transpose of the program's matrix.
  SlicedMatrix by_variable;
  /// The program's matrix, negated.
  SlicedMatrix by_row;
};

SaddleMatrices slice_matrices(const LinearProgram& program,
                              Range<std::uint32_t> shared_variables = {},
                              Range<std::uint32_t> shared_rows = {}, int threads = 1);

}  // namespace efce::pdhg
