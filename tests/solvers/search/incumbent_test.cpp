// What the incumbent takes for an answer.
#include "solvers/search/incumbent.hpp"

#include <boost/test/unit_test.hpp>

#include "tests/support/circuits.hpp"

namespace efce::test {
namespace {

/// Welfare is 1 + x, and the violation is `slope` times x, for the share x of the first action.
Circuit tempting(double slope) {
  Circuit circuit;
  add_gate(circuit, Gate::kConstant, 1, {});
  add_gate(circuit, Gate::kSplit, 2, {{{0, 1}}});
  add_gate(circuit, Gate::kConstraint, 0, {{{1, slope}}});
  add_gate(circuit, Gate::kObjective, 0, {{{0, 1}, {1, 1}}});
  circuit.entries = {Entry(0), Entry(1)};
  return circuit;
}

TerminationCriteria criteria(Mode mode) {
  return {.safety_tolerance = 1e-5, .solver_tolerance = 1e-4, .mode = mode, .blueprint_welfare = 1};
}

const std::vector<double> kGreedy{0, 1, 0};
const std::vector<double> kHonest{0, 0, 1};

}  // namespace

BOOST_AUTO_TEST_SUITE(incumbent_test)

BOOST_AUTO_TEST_CASE(only_a_refinement_counts_a_mixture_as_an_answer) {
  const Circuit circuit = tempting(1);
  for (const Mode mode :
       {Mode::kRefine, Mode::kSolve, Mode::kFindSafePlan, Mode::kFindEquilibrium}) {
    Incumbent incumbent(circuit, criteria(mode));
    incumbent.offer_prices(std::vector{0.0, 1.0, 0.0});
    incumbent.offer_plan(kGreedy);
    BOOST_TEST(incumbent.converged() == (mode == Mode::kRefine));
    const double violation = incumbent.mixing_factor() * incumbent.score().violation;
    BOOST_TEST((seeks_equilibrium(mode) ? violation == 1 : violation <= 1e-5));
    incumbent.offer_plan(kHonest);
    BOOST_TEST(incumbent.converged());
  }
}

BOOST_AUTO_TEST_CASE(
    a_point_that_is_not_finite_is_passed_over_and_one_of_the_wrong_length_is_refused) {
  const Circuit circuit = tempting(1);
  Incumbent incumbent(circuit, criteria(Mode::kRefine));
  incumbent.offer_plan(std::vector{0.0, kInfinity, 1.0});
  incumbent.offer_prices(std::vector{0.0, kInfinity, 0.0});
  BOOST_TEST((incumbent.source() == Incumbent::Source::kBlueprint));
  BOOST_TEST(incumbent.upper_bound() == 2);
  BOOST_CHECK_THROW(incumbent.offer_plan(std::vector{1.0}), SystemError);
  BOOST_CHECK_THROW(incumbent.offer_prices(std::vector<double>()), SystemError);
}

BOOST_AUTO_TEST_CASE(welfare_far_above_the_bound_is_never_an_answer) {
  // Any share is within the safety tolerance.
  const Circuit circuit = tempting(1e-6);
  const std::vector<double> prices{0, 2e6, 0};

  Incumbent whole(circuit, criteria(Mode::kSolve));
  whole.offer_plan(kGreedy);
  BOOST_TEST(whole.offer_prices(prices) == 1);
  BOOST_TEST(!whole.converged());
  whole.offer_plan(kHonest);
  BOOST_TEST((whole.converged() && whole.score().welfare == 1));

  Incumbent subgame(circuit, criteria(Mode::kRefine));
  subgame.offer_plan(kGreedy);
  subgame.offer_prices(prices);
  BOOST_TEST(subgame.criteria().mixed_welfare(subgame.score(), subgame.mixing_factor()) == 1);
}

BOOST_AUTO_TEST_CASE(welfare_that_overshoots_by_more_than_the_tolerance_has_not_converged) {
  // These prices prove the bound 1.75, which the whole of the first action overshoots by 0.25.
  const Circuit circuit = tempting(1e-6);
  const std::vector<double> prices{0, 2.5e5, 0};
  for (const Mode mode : {Mode::kRefine, Mode::kSolve}) {
    Incumbent incumbent(circuit, criteria(mode));
    BOOST_CHECK_SMALL(incumbent.offer_prices(prices) - 1.75, 1e-12);
    for (const double share : {1.0, 0.7502}) {
      incumbent.offer_plan(std::vector{0.0, share, 1 - share});
      BOOST_CHECK_SMALL(incumbent.score().welfare - (1 + share), 1e-12);
      BOOST_TEST(!incumbent.converged());
    }
    incumbent.offer_plan(std::vector{0.0, 0.75005, 0.24995});
    BOOST_TEST(incumbent.converged());
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
