// The payoff scale: the range for ordinary payoffs, and blind to outliers and to the order.
#include "model/size/payoff_scale.hpp"

#include <algorithm>
#include <random>

#include <boost/test/unit_test.hpp>

namespace efce {
namespace {

PayoffSample sample_of(const std::vector<double>& payoffs) {
  PayoffSample sample;
  for (const double payoff : payoffs) sample.add(payoff);
  return sample;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(payoff_scale_test)

BOOST_AUTO_TEST_CASE(ordinary_payoffs_keep_their_range) {
  BOOST_TEST(sample_of({}).scale() == 1);
  BOOST_TEST(sample_of({7, 7}).scale() == 1);
  BOOST_TEST(sample_of({0, -1e9}).scale() == 1e9);
  BOOST_TEST(sample_of({-2, 0, 1, 100}).scale() == 102);
  BOOST_TEST(sample_of({0, -0.0, 1e-17, 0.3, 0.1 + 0.2, 0.3000001, 1}).scale() == 1);
}

BOOST_AUTO_TEST_CASE(an_outlier_of_any_size_does_not_count) {
  for (const double outlier : {-1e6, -1e9, 1e12, -1e20, 1e100})
    BOOST_TEST(sample_of({0, 1, 3, 5, outlier}).scale() == 40);
}

BOOST_AUTO_TEST_CASE(the_distance_between_the_players_counts_only_while_it_is_small) {
  const auto shifted = [](double shift, std::vector<double> first) {
    for (double& payoff : first) payoff += shift;
    return find_payoff_scale({sample_of(first), sample_of({0, 2, 6, 7})});
  };
  BOOST_TEST(shifted(20, {0, 2, 6, 7}).scale == 27);
  for (const double shift : {100.0, -1e4, 1e9, -1e15}) {
    const PayoffScale found = shifted(shift, {0, 2, 6, 7});
    BOOST_TEST(found.range == std::abs(shift) + 7);
    BOOST_TEST((found.scale == 7 && found.spread == 7 && found.hidden_detail == 0));
    BOOST_TEST((std::abs(found.offsets[0] - shift) <= 7) == (std::abs(shift) > 1e5));
    BOOST_TEST(found.offsets[1] == 0);
  }
  BOOST_TEST(shifted(1e12, {0, 1, 3, 5, -1e9}).scale == 40);
  BOOST_TEST(shifted(1e9, {0, 1, 3, 5, -1e9}).scale == 40);
  const PayoffSample thirds = sample_of({0, 0.333333, 0.3333333, 0.33333333, 1});
  BOOST_TEST(find_payoff_scale({thirds, thirds}).scale == 1);
  BOOST_TEST(shifted(1e9, {3}).scale == 7);
  BOOST_TEST(shifted(0, {0, 1, -1e9, -1e9 + 1, -1e9 + 2}).offsets[0] == 0);
}

BOOST_AUTO_TEST_CASE(detail_that_the_scale_misses_is_found) {
  std::vector<double> many_penalties{0, 1, 3, 5};
  for (int times = 1; times < 15; ++times) many_penalties.push_back(-1e9 * times);
  BOOST_TEST(sample_of(many_penalties).hidden_detail() == 5);
  BOOST_TEST(sample_of({0, 1e6, 1e6 + 1, 1e6 + 3, 1e6 + 5}).hidden_detail() == 5);
  BOOST_TEST(sample_of({0, 1, 3, 5, -1e9}).hidden_detail() == 0);
  BOOST_TEST(sample_of({0, 1e-17, 2e-17, -1e-17, 1, 2, 3}).hidden_detail() == 0);
  BOOST_TEST(sample_of({0, 1e-4, 3e-4, 5e-4, -1e12}).scale() < 1e-2);
}

BOOST_AUTO_TEST_CASE(very_many_payoffs_give_one_scale_however_they_are_shared_out) {
  for (int seed = 0; seed < 4; ++seed) {
    std::mt19937_64 random(seed);
    std::vector<double> payoffs(20'000);
    for (double& payoff : payoffs) payoff = std::uniform_real_distribution()(random);
    BOOST_TEST(sample_of(payoffs).scale() == sample_of(payoffs).range());
    BOOST_TEST(sample_of(payoffs).hidden_detail() == 0);
    payoffs.push_back(-1e9);
    const double scale = sample_of(payoffs).scale();
    BOOST_TEST((scale > 1 && scale < 10));

    std::ranges::shuffle(payoffs, random);
    const auto middle = payoffs.begin() + 3000 * (seed + 1);
    PayoffSample parts = sample_of({payoffs.begin(), middle});
    parts += unpack<PayoffSample>(pack(sample_of({middle, payoffs.end()})));
    BOOST_TEST(parts.scale() == scale);
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce
