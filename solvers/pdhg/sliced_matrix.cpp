#include "solvers/pdhg/sliced_matrix.hpp"

#include <algorithm>
#include <numeric>

namespace efce::pdhg {
namespace {

constexpr std::uint32_t kLanes = SlicedMatrix::kLanes;
/// Short rows are sorted only within windows of this many, so that neighbours stay in cache.
constexpr std::size_t kWindow = 2048;
/// Longer rows are too rare to find their like within a window.
constexpr std::uint32_t kShortRow = 32;
/// Slices and bundles in a chunk.
constexpr std::size_t kChunkWork = 1024;

/// Puts rows of about the same length together, so that bundles need little padding.
std::vector<std::uint32_t> sort_rows(const std::vector<std::uint32_t>& lengths) {
  const std::size_t windows = lengths.size() / kWindow + 1;
  const std::size_t long_rows = windows * (kShortRow + 1);
  auto buckets = JaggedArray<std::uint32_t>::collect(long_rows + 1, [&](const auto& put) {
    for (const auto row : indices(lengths.size())) {
      const bool is_short = lengths[row] <= kShortRow;
      put(is_short ? row / kWindow * (kShortRow + 1) + lengths[row] : long_rows, row);
    }
  });
  std::stable_sort(buckets.items.begin() + buckets.starts[long_rows], buckets.items.end(),
                   [&](auto a, auto b) { return lengths[a] < lengths[b]; });
  return std::move(buckets.items);
}

/// A matrix of zeros with room for rows of these lengths.
SlicedMatrix lay_out(const std::vector<std::uint32_t>& lengths) {
  SlicedMatrix matrix;
  const std::vector<std::uint32_t> rows = sort_rows(lengths);
  const std::size_t bundles = (rows.size() + kLanes - 1) / kLanes;
  auto& starts = matrix.slices.starts;
  starts.resize(bundles + 1);
  matrix.positions.resize(rows.size());
  for (const auto position : indices(rows.size())) {
    matrix.positions[rows[position]] = position;
    starts[position / kLanes + 1] =
        std::max(starts[position / kLanes + 1], lengths[rows[position]]);
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  matrix.slices.items.resize(starts.back());

  for (std::size_t bundle = 1; bundle <= bundles; ++bundle) {
    const std::size_t first = matrix.first_bundle.back();
    const std::size_t work = starts[bundle] - starts[first] + bundle - first;
    if (work >= kChunkWork || bundle == bundles) matrix.first_bundle.push_back(bundle);
  }
  return matrix;
}

/// Sets the coefficient at `place` in `row`.
void put(SlicedMatrix& matrix, std::uint32_t row, std::uint32_t place, std::uint32_t source,
         double coefficient) {
  const std::uint32_t lane = matrix.positions[row] % kLanes;
  const std::size_t slice = matrix.slices.starts[matrix.positions[row] / kLanes] + place;
  const auto rounded = static_cast<float>(coefficient);
  matrix.slices.items[slice].sources[lane] = source;
  matrix.slices.items[slice].coefficients[lane] = rounded;
  if (coefficient == rounded) return;
  matrix.remainders.resize(matrix.slices.items.size());
  matrix.remainders[slice][lane] = static_cast<float>(coefficient - rounded);
}

}  // namespace

SaddleMatrices slice_matrices(const LinearProgram& program) {
  std::vector<std::uint32_t> row_lengths(program.rows.size());
  std::vector<std::uint32_t> column_lengths(program.variables.size());
  for (const auto row : indices(row_lengths.size())) row_lengths[row] = program.matrix[row].size();
  for (const auto nonzero : program.matrix.items) ++column_lengths[nonzero.column];

  SaddleMatrices matrices{lay_out(column_lengths), lay_out(row_lengths)};
  auto& [by_variable, by_row] = matrices;
  for (const auto row : indices(row_lengths.size())) {
    for (const auto nonzero : program.matrix[row]) {
      put(by_variable, nonzero.column, --column_lengths[nonzero.column], by_row.positions[row],
          nonzero.coefficient);
      put(by_row, row, --row_lengths[row], by_variable.positions[nonzero.column],
          -nonzero.coefficient);
    }
  }
  return matrices;
}

}  // namespace efce::pdhg
