// PDHG's layout of a matrix holds the same numbers as the matrix.
#include "solvers/pdhg/sliced_matrix.hpp"

#include <random>

#include <boost/test/unit_test.hpp>

#include "model/plan/blueprint.hpp"

namespace efce::test {
namespace {

/// By row, for `values` by position of the transposed matrix.
std::vector<double> multiply(const pdhg::SlicedMatrix& matrix, const std::vector<double>& values) {
  constexpr std::uint32_t kLanes = pdhg::SlicedMatrix::kLanes;
  std::vector<double> products;
  for (const std::uint32_t position : matrix.positions) {
    const std::uint32_t lane = position % kLanes;
    double sum = 0;
    for (auto i = matrix.slices.starts[position / kLanes];
         i < matrix.slices.starts[position / kLanes + 1]; ++i) {
      const auto& slice = matrix.slices.items[i];
      sum += (double{slice.coefficients[lane]} + matrix.remainders[i][lane]) *
             values[slice.sources[lane]];
    }
    products.push_back(sum);
  }
  return products;
}

void check_product(const pdhg::SlicedMatrix& sliced, const pdhg::SlicedMatrix& other,
                   const SparseMatrix<>& matrix, double sign) {
  std::vector<double> values(other.position_count());
  for (const auto column : indices(other.positions.size()))
    values[other.positions[column]] = 1 + column % 7;
  const std::vector<double> products = multiply(sliced, values);
  for (const auto row : indices(matrix.size())) {
    double sum = 0;
    for (const auto nonzero : matrix[row]) sum += nonzero.coefficient * (1 + nonzero.column % 7);
    BOOST_CHECK_SMALL(products[row] - sign * sum, 1e-11);
  }
}

}  // namespace

BOOST_AUTO_TEST_SUITE(sliced_matrix_test)

BOOST_AUTO_TEST_CASE(both_layouts_multiply_as_the_matrix_does_to_double_precision) {
  for (const std::size_t rows : {1, 9, 2500}) {
    std::mt19937_64 random(rows);
    LinearProgram program;
    program.variables.resize(100);
    program.rows.resize(rows);
    for (std::size_t row = 0; row < rows; ++row) {
      // Some rows are longer than those that are sorted within windows.
      const std::uint64_t sparsity = row % 50 == 0 ? 2 : 30;
      for (const auto column : indices(program.variables.size())) {
        if (random() % sparsity == 0)
          program.matrix.items.emplace_back(column, unit_interval(random()) - 0.5);
      }
      program.matrix.close();
    }
    const auto [by_variable, by_row] = pdhg::slice_matrices(program);
    check_product(by_row, by_variable, program.matrix, -1);
    check_product(by_variable, by_row, transpose(program.matrix, program.variables.size()), 1);
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
