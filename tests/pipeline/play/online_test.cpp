// Plans that are resolved in play, within a time budget.
#include <thread>

#include <boost/test/unit_test.hpp>

#include "pipeline/play/deviator.hpp"
#include "pipeline/play/online_plan.hpp"
#include "pipeline/threads/interruption.hpp"
#include "tests/support/workbench.hpp"

namespace efce::test {
namespace {

/// The plan is needed when the search has asked this often, so no clock is involved.
class Countdown final : public SolveCallbacks {
 public:
  explicit Countdown(int questions) : questions_(questions) {}
  double seconds_left() override { return --questions_ > 0 ? kInfinity : 0; }

 private:
  int questions_;
};

/// No player may gain more by disobeying than under the blueprint, nor may welfare fall.
void check_fully_safe(const PreparedJob& prepared, Plan& plan) {
  Plan blueprint(prepared, blueprint_tables(prepared));
  const double allowed = prepared.job().safety.tolerance * prepared.size().payoff_scale;
  double gain = 0;
  for (const Player player : prepared.trunk().players()) {
    const Deviator before(blueprint, player);
    const Deviator after(plan, player);
    BOOST_TEST(after.exploitability() <= before.exploitability() + allowed);
    gain += after.obedient_payoff() - before.obedient_payoff();
  }
  BOOST_TEST(gain >= -allowed);
}

BOOST_FIXTURE_TEST_SUITE(online_test, Workbench)

BOOST_AUTO_TEST_CASE(a_search_that_is_needed_at_any_point_gives_a_fully_safe_plan) {
  int cut_short = 0;
  for (int seed = 0; seed < 40; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    SolverSettings solver{.method = "pdhg"};
    if (seed % 2 == 1) solver.diagram = DiagramKind::kGrown;
    const auto prepared = prepare_random(seed, seed % 3, {.solver = solver});
    Resolver resolver(*prepared);
    TableSource tables = blueprint_tables(*prepared);
    tables.subgame = [&](std::size_t subgame, const Region& region) {
      Countdown countdown(1 + seed % 7);
      Refinement refinement = resolver.resolve(subgame, region, countdown);
      cut_short += refinement.termination == Termination::kTimeLimit ? 1 : 0;
      return std::move(refinement.table);
    };
    Plan plan(*prepared, tables);
    check_fully_safe(*prepared, plan);
  }
  BOOST_TEST(cut_short >= 10);
}

BOOST_AUTO_TEST_CASE(any_budget_is_fully_safe_and_the_background_finishes_every_subgame) {
  for (int seed = 0; seed < 12; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    const auto prepared =
        prepare_random(seed, 2, {.solver = {.max_seconds = std::pow(10.0, -2 - seed % 4)}});
    OnlinePlan plan(*prepared, context);
    check_fully_safe(*prepared, plan);
    for (; plan.subgames_converged() < plan.subgames_entered(); std::this_thread::yield())
      plan.between_games();
    check_fully_safe(*prepared, plan);
  }
}

BOOST_AUTO_TEST_CASE(the_subgame_that_play_waits_for_comes_before_those_that_are_queued) {
  const auto prepared =
      prepare_text("{game: {name: battleship, width: 3, shots: 2}, subgames: {rounds: 1}}");
  Plan tables(*prepared, blueprint_tables(*prepared));
  std::atomic<int> tries_of_first = 0;
  Background background(
      [&](std::size_t subgame, const Deadline&, const std::atomic<bool>& is_unwanted) {
        if (subgame == 2) throw InputError("a solver's error");
        if (subgame == 0 && ++tries_of_first == 1) {
          while (!is_unwanted) std::this_thread::yield();
          throw Interrupted();
        }
        return tables.subgame(subgame);
      });
  background.queue(0);
  while (tries_of_first == 0) std::this_thread::yield();
  background.ask_for(1, {.seconds = 1000});
  BOOST_TEST(background.await(1000)->subgame == 1);
  std::vector<Plan::Held> finished;
  while (finished.empty()) finished = background.take_finished();
  BOOST_TEST((finished.size() == 1 && finished.front()->subgame == 0 && tries_of_first == 2));
  background.ask_for(2, {.seconds = 1000});
  BOOST_CHECK_THROW(background.await(1000), InputError);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace efce::test
