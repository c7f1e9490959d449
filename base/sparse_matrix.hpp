// The one sparse matrix type: a circuit's terms, and a linear program's coefficients.
#pragma once

#include <algorithm>
#include <cmath>

#include "base/jagged_array.hpp"

namespace efce {

// A nonzero is packed into 12 bytes, as these are most of a solver's memory.
#pragma pack(push, 4)
template <typename Column>
struct Nonzero {
  Nonzero() = default;
  Nonzero(Column at, double value = 0) : coefficient(value), column(at) {}

  // The members are in this order, as a compiler copies 8 bytes and then 4. Reading a number that
  // straddles the two stalls the processor, which makes a pass over the terms four times slower.
  double coefficient = 0;
  Column column{};
};
#pragma pack(pop)

/// Compressed rows: `matrix[row]` is the row's nonzeros. `Column` is the type of a column's index.
template <typename Column = std::uint32_t>
using SparseMatrix = JaggedArray<Nonzero<Column>>;

/// The transpose of a matrix that has `columns` columns. Each of its rows is in ascending order.
template <typename Row = std::uint32_t, typename Column>
SparseMatrix<Row> transpose(const SparseMatrix<Column>& matrix, std::size_t columns) {
  return SparseMatrix<Row>::collect(columns, [&](const auto& put) {
    for (const Row row : indices<Row>(matrix.size())) {
      for (const Nonzero<Column> nonzero : matrix[row])
        put(nonzero.column, {row, nonzero.coefficient});
    }
  });
}

/// Sorts the nonzeros from `first` on by column, and adds up those of one column. A sum that is 0
/// but for rounding is left out.
template <typename Column>
void merge_repeats(std::vector<Nonzero<Column>>& nonzeros, std::size_t first = 0) {
  constexpr double kRounding = 1e-15;
  std::sort(nonzeros.begin() + first, nonzeros.end(),
            [](Nonzero<Column> a, Nonzero<Column> b) { return a.column < b.column; });
  std::size_t kept = first;
  for (std::size_t i = first; i < nonzeros.size();) {
    Nonzero<Column> merged{nonzeros[i].column, 0};
    double size = 0;
    for (; i < nonzeros.size() && nonzeros[i].column == merged.column; ++i) {
      merged.coefficient += nonzeros[i].coefficient;
      size += std::abs(nonzeros[i].coefficient);
    }
    if (std::abs(merged.coefficient) > kRounding * size) nonzeros[kept++] = merged;
  }
  nonzeros.resize(kept);
}

}  // namespace efce
