// The sparse matrix, and normalising.
#include <boost/test/unit_test.hpp>

#include "base/normalise.hpp"
#include "base/sparse_matrix.hpp"

namespace efce::test {
namespace {

using Row = std::vector<std::pair<std::uint32_t, double>>;

Row row_of(std::span<const Nonzero<std::uint32_t>> nonzeros) {
  Row row;
  for (const auto nonzero : nonzeros)
    row.emplace_back(std::uint32_t{nonzero.column}, double{nonzero.coefficient});
  return row;
}

std::vector<double> normalised(std::vector<double> amounts) {
  normalise_or_even(
      indices(amounts.size()), [&](auto i) { return amounts[i]; },
      [&](auto i, double probability) { amounts[i] = probability; });
  return amounts;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(arrays_test)

BOOST_AUTO_TEST_CASE(a_transpose_has_a_row_for_each_column) {
  const SparseMatrix<> matrix{.starts = {0, 2, 2, 3}, .items = {{2, 5}, {0, 6}, {2, 7}}};
  const SparseMatrix<> turned = transpose(matrix, 4);
  BOOST_REQUIRE(turned.size() == 4);
  BOOST_TEST((row_of(turned[0]) == Row{{0, 6}} && row_of(turned[2]) == Row{{0, 5}, {2, 7}}));
  BOOST_TEST((turned[1].empty() && turned[3].empty()));
}

BOOST_AUTO_TEST_CASE(repeats_are_added_and_those_that_cancel_are_left_out) {
  std::vector<Nonzero<std::uint32_t>> nonzeros{{9, 1},     {3, 0.1},  {1, 2},    {3, 0.2},
                                               {1, 1e-20}, {3, -0.3}, {0, 1e-20}};
  merge_repeats(nonzeros, 1);
  BOOST_TEST((row_of(nonzeros) == Row{{9, 1}, {0, 1e-20}, {1, 2}}));
}

BOOST_AUTO_TEST_CASE(amounts_are_normalised_in_place_or_else_even) {
  BOOST_TEST((normalised({1, 0, 3}) == std::vector{0.25, 0.0, 0.75}));
  BOOST_TEST((normalised({0, 0}) == std::vector{0.5, 0.5}));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
