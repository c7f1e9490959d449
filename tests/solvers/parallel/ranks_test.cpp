// Sums in fixed point.
#include "solvers/parallel/ranks.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include <boost/test/unit_test.hpp>

#include "model/plan/blueprint.hpp"

namespace efce::test {

BOOST_AUTO_TEST_SUITE(ranks_test)

BOOST_AUTO_TEST_CASE(a_sum_has_the_same_bits_in_any_order_and_any_shares) {
  for (int seed = 0; seed < 20; ++seed) {
    std::mt19937_64 random(seed);
    std::vector<double> terms(500);
    long double exact = 0;
    for (double& term : terms) {
      term = std::ldexp(unit_interval(random()) - 0.5, static_cast<int>(random() % 30) - 2 * seed);
      exact += term;
    }
    ExactSums whole(1);
    for (const double term : terms) whole.add(0, term);
    BOOST_TEST(std::abs(whole[0] - exact) <= 1e-15 * std::abs(exact) + 1e-19);

    std::ranges::shuffle(terms, random);
    std::vector<ExactSums> shares(3, ExactSums(1));
    for (const double term : terms) shares[random() % 3].add(0, term);
    ExactSums total = shares[1];
    for (const std::size_t portion : {0, 1}) total.collect(shares, portion, 2);
    BOOST_TEST(total[0] == whole[0]);
    BOOST_TEST(shares[0][0] == 0);
  }
}

BOOST_AUTO_TEST_CASE(a_term_out_of_range_spoils_every_sum_until_they_are_cleared) {
  for (const double term : {1e15, -kInfinity, std::nan("")}) {
    ExactSums sums(2);
    sums.add(1, term);
    BOOST_TEST(std::isnan(sums[0]));
    sums.clear();
    sums.add(1, -1e14);
    BOOST_TEST(sums[1] == -1e14);
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
