#include "solvers/pdhg/sliced_matrix.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solvers/parallel/thread_team.hpp"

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

/// Writes coefficients into a matrix, a batch at a time. Their cells are worked out beforehand, as
/// a store whose address must itself be looked up holds back the loads after it.
class Filler {
 public:
  explicit Filler(SlicedMatrix& matrix) : matrix_(matrix) {}

  void add(std::uint32_t cell, std::uint32_t source, double coefficient) {
    batch_[count_++] = {cell, source, coefficient};
    if (count_ == batch_.size()) flush();
  }

  void flush() {
    SlicedMatrix::Slice* const slices = matrix_.slices.items.data();
    for (const auto [cell, source, coefficient] :
         std::span(batch_).first(std::exchange(count_, 0))) {
      const auto rounded = static_cast<float>(coefficient);
      slices[cell / kLanes].sources[cell % kLanes] = source;
      slices[cell / kLanes].coefficients[cell % kLanes] = rounded;
      if (coefficient == rounded) continue;
      matrix_.remainders.resize(matrix_.slices.items.size());
      matrix_.remainders[cell / kLanes][cell % kLanes] = static_cast<float>(coefficient - rounded);
    }
  }

 private:
  struct Placement {
    std::uint32_t cell = 0;
    std::uint32_t source = 0;
    double coefficient = 0;
  };

  SlicedMatrix& matrix_;
  std::array<Placement, 512> batch_;
  std::size_t count_ = 0;
};

void fill_by_row(const SparseMatrix<>& matrix, std::span<const std::uint32_t> sources,
                 SlicedMatrix& by_row) {
  const std::vector<std::uint32_t> cells = first_cells(by_row);
  Filler filler(by_row);
  for (const auto row : indices(matrix.size())) {
    std::uint32_t cell = cells[row];
    for (const auto nonzero : matrix[row])
      filler.add(std::exchange(cell, cell + kLanes), sources[nonzero.column], -nonzero.coefficient);
  }
  filler.flush();
}

void fill_by_variable(const SparseMatrix<>& matrix, std::span<const std::uint32_t> sources,
                      SlicedMatrix& by_variable) {
  std::vector<std::uint32_t> cells = first_cells(by_variable);
  Filler filler(by_variable);
  for (const auto row : indices(matrix.size())) {
    for (const auto nonzero : matrix[row]) {
      std::uint32_t& cell = cells[nonzero.column];
      filler.add(std::exchange(cell, cell + kLanes), sources[row], nonzero.coefficient);
    }
  }
  filler.flush();
}

}  // namespace

SaddleMatrices slice_matrices(const LinearProgram& program, Range<std::uint32_t> shared_variables,
                              Range<std::uint32_t> shared_rows, int threads) {
  const SparseMatrix<>& matrix = program.matrix;
  SaddleMatrices both;
  side_by_side(
      threads,
      [&] {
        std::vector<std::uint32_t> lengths(program.variables.size());
        for (const auto nonzero : matrix.items) ++lengths[nonzero.column];
        both.by_variable = lay_out(lengths, shared_variables);
      },
      [&] {
        std::vector<std::uint32_t> lengths(program.rows.size());
        for (const auto row : indices(lengths.size())) lengths[row] = matrix[row].size();
        both.by_row = lay_out(lengths, shared_rows);
      });
  side_by_side(
      threads, [&] { fill_by_variable(matrix, both.by_row.positions, both.by_variable); },
      [&] { fill_by_row(matrix, both.by_variable.positions, both.by_row); });
  return both;
}

}  // namespace efce::pdhg
