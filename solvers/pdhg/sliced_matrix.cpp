#include "solvers/pdhg/sliced_matrix.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace efce::pdhg {
namespace {

constexpr std::uint32_t kLanes = SlicedMatrix::kLanes;
/// Short rows are sorted only within windows of this many, so that neighbours stay in cache.
constexpr std::size_t kWindow = 2048;
/// Longer rows are too rare to find their like within a window.
constexpr std::uint32_t kShortRow = 32;
/// The work of a chunk, counted in slices and bundles.
constexpr std::size_t kChunkWork = 1024;

/// Puts rows of about the same length together, so that bundles need little padding. Shared rows
/// come last.
std::vector<std::uint32_t> sort_rows(const std::vector<std::uint32_t>& lengths,
                                     Range<std::uint32_t> shared) {
  const std::size_t windows = lengths.size() / kWindow + 1;
  const std::size_t long_rows = windows * (kShortRow + 1);
  auto buckets = JaggedArray<std::uint32_t>::collect(long_rows + 2, [&](const auto& put) {
    for (const auto row : indices(lengths.size())) {
      const bool is_short = lengths[row] <= kShortRow;
      const std::size_t own = is_short ? row / kWindow * (kShortRow + 1) + lengths[row] : long_rows;
      put(shared.contains(row) ? long_rows + 1 : own, row);
    }
  });
  for (const std::size_t bucket : {long_rows, long_rows + 1}) {
    std::stable_sort(buckets.items.begin() + buckets.starts[bucket],
                     buckets.items.begin() + buckets.starts[bucket + 1],
                     [&](auto a, auto b) { return lengths[a] < lengths[b]; });
  }
  return std::move(buckets.items);
}

/// A matrix of zeros with room for rows of these lengths.
SlicedMatrix lay_out(const std::vector<std::uint32_t>& lengths, Range<std::uint32_t> shared) {
  SlicedMatrix matrix;
  const std::vector<std::uint32_t> rows = sort_rows(lengths, shared);
  const std::size_t own = rows.size() - shared.size();
  const std::size_t bundles = (own + kLanes - 1) / kLanes;
  auto& starts = matrix.slices.starts;
  starts.resize(bundles + (shared.size() + kLanes - 1) / kLanes + 1);
  matrix.positions.resize(rows.size());
  for (const auto i : indices(rows.size())) {
    const std::size_t position = i < own ? i : bundles * kLanes + i - own;
    matrix.positions[rows[i]] = position;
    starts[position / kLanes + 1] = std::max(starts[position / kLanes + 1], lengths[rows[i]]);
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

/// For each row, the *cell* of its first coefficient, which is the slice times `kLanes`, plus the
/// lane.
std::vector<std::uint32_t> first_cells(const SlicedMatrix& matrix) {
  std::vector<std::uint32_t> cells(matrix.positions.size());
  std::ranges::transform(matrix.positions, cells.begin(), [&](std::uint32_t position) {
    return matrix.slices.starts[position / kLanes] * kLanes + position % kLanes;
  });
  return cells;
}

/// Where a coefficient goes in one matrix, and the position that it reads there.
struct Placement {
  std::uint32_t cell = 0;
  std::uint32_t source = 0;
};

/// Sets a run of coefficients. Their places are worked out beforehand, as a store whose address
/// must itself be looked up holds back the loads after it.
void put(SlicedMatrix& matrix, std::span<const Nonzero<std::uint32_t>> nonzeros,
         std::span<const Placement> placements, double sign) {
  SlicedMatrix::Slice* const slices = matrix.slices.items.data();
  for (const auto i : indices(nonzeros.size())) {
    const auto [cell, source] = placements[i];
    const double coefficient = sign * nonzeros[i].coefficient;
    const auto rounded = static_cast<float>(coefficient);
    slices[cell / kLanes].sources[cell % kLanes] = source;
    slices[cell / kLanes].coefficients[cell % kLanes] = rounded;
    if (coefficient == rounded) continue;
    matrix.remainders.resize(matrix.slices.items.size());
    matrix.remainders[cell / kLanes][cell % kLanes] = static_cast<float>(coefficient - rounded);
  }
}

}  // namespace

SaddleMatrices slice_matrices(const LinearProgram& program, Range<std::uint32_t> shared_variables,
                              Range<std::uint32_t> shared_rows) {
  constexpr std::size_t kRowsAtOnce = 256;
  const SparseMatrix<>& matrix = program.matrix;
  std::vector<std::uint32_t> row_lengths(program.rows.size());
  std::vector<std::uint32_t> column_lengths(program.variables.size());
  for (const auto row : indices(row_lengths.size())) row_lengths[row] = matrix[row].size();
  for (const auto nonzero : matrix.items) ++column_lengths[nonzero.column];

  SaddleMatrices matrices{lay_out(column_lengths, shared_variables),
                          lay_out(row_lengths, shared_rows)};
  auto& [by_variable, by_row] = matrices;
  std::vector<std::uint32_t> column_cells = first_cells(by_variable);
  const std::vector<std::uint32_t> row_cells = first_cells(by_row);
  std::vector<Placement> in_columns;
  std::vector<Placement> in_rows;
  for (std::size_t first = 0; first < matrix.size(); first += kRowsAtOnce) {
    const std::size_t last = std::min(first + kRowsAtOnce, matrix.size());
    const auto nonzeros = matrix.slice(first, last);
    in_columns.resize(nonzeros.size());
    in_rows.resize(nonzeros.size());
    for (std::size_t row = first, i = 0; row < last; ++row) {
      const std::uint32_t position = by_row.positions[row];
      std::uint32_t cell = row_cells[row];
      for (const auto nonzero : matrix[row]) {
        const std::uint32_t column = nonzero.column;
        in_columns[i] = {std::exchange(column_cells[column], column_cells[column] + kLanes),
                         position};
        in_rows[i++] = {std::exchange(cell, cell + kLanes), by_variable.positions[column]};
      }
    }
    put(by_variable, nonzeros, in_columns, 1);
    put(by_row, nonzeros, in_rows, -1);
  }
  return matrices;
}

}  // namespace efce::pdhg
