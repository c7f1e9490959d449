#include "solvers/lp/sliced_matrix.hpp"

#include <algorithm>
#include <numeric>

namespace efce::lp {
namespace {

constexpr std::uint32_t kLanes = SlicedMatrix::kLanes;
/// Short rows are sorted only within windows of this many, so that neighbours stay in cache.
constexpr std::size_t kWindow = 2048;
/// Longer rows are too rare to find their like within a window.
constexpr std::uint32_t kShortRow = 32;
/// Slices and blocks in a chunk.
constexpr std::size_t kChunkWork = 1024;

/// Puts rows of about the same length together, so that blocks need little padding.
std::vector<std::uint32_t> sort_rows(const std::vector<std::uint32_t>& lengths) {
  const std::size_t windows = lengths.size() / kWindow + 1;
  const std::size_t long_rows = windows * (kShortRow + 1);
  auto buckets = Groups<std::uint32_t>::collect(long_rows + 1, [&](const auto& put) {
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
  const std::size_t blocks = (rows.size() + kLanes - 1) / kLanes;
  auto& starts = matrix.slices.starts;
  starts.resize(blocks + 1);
  matrix.slots.resize(rows.size());
  for (const auto slot : indices(rows.size())) {
    matrix.slots[rows[slot]] = slot;
    starts[slot / kLanes + 1] = std::max(starts[slot / kLanes + 1], lengths[rows[slot]]);
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  matrix.slices.items.resize(starts.back());

  for (std::size_t block = 1; block <= blocks; ++block) {
    const std::size_t first = matrix.first_block.back();
    const std::size_t work = starts[block] - starts[first] + block - first;
    if (work >= kChunkWork || block == blocks) matrix.first_block.push_back(block);
  }
  return matrix;
}

/// Sets the coefficient at `place` in `row`.
void put(SlicedMatrix& matrix, std::uint32_t row, std::uint32_t place, std::uint32_t source,
         double weight) {
  const std::uint32_t lane = matrix.slots[row] % kLanes;
  const std::size_t slice = matrix.slices.starts[matrix.slots[row] / kLanes] + place;
  const auto rounded = static_cast<float>(weight);
  matrix.slices.items[slice].sources[lane] = source;
  matrix.slices.items[slice].weights[lane] = rounded;
  if (weight == rounded) return;
  matrix.remainders.resize(matrix.slices.items.size());
  matrix.remainders[slice][lane] = static_cast<float>(weight - rounded);
}

}  // namespace

SaddleMatrices slice_matrices(const LinearProgram& program) {
  std::vector<std::uint32_t> row_lengths(program.rows.size());
  std::vector<std::uint32_t> column_lengths(program.variables.size());
  for (const auto row : indices(row_lengths.size())) row_lengths[row] = program.by_row[row].size();
  for (const auto entry : program.by_row.items) ++column_lengths[entry.index];

  SaddleMatrices matrices{lay_out(column_lengths), lay_out(row_lengths)};
  auto& [by_variable, by_row] = matrices;
  for (const auto row : indices(row_lengths.size())) {
    for (const auto entry : program.by_row[row]) {
      put(by_variable, entry.index, --column_lengths[entry.index], by_row.slots[row], entry.value);
      put(by_row, row, --row_lengths[row], by_variable.slots[entry.index], -entry.value);
    }
  }
  return matrices;
}

}  // namespace efce::lp
