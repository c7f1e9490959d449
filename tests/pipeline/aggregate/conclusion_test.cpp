// How a solve ends that has an equilibrium, but no proof that it is the best.
#include <boost/test/unit_test.hpp>

#include "pipeline/aggregate/aggregate.hpp"
#include "pipeline/run.hpp"
#include "pipeline/store/memory_store.hpp"
#include "tests/support/workbench.hpp"

namespace efce::test {
namespace {

struct Solved : Workbench {
  /// Solves Kuhn poker, and then judges its plan with another bound and termination.
  Conclusion conclude_with(double gap, Termination termination) {
    MemoryStore store;
    const JobSpec job = parse_job("game: {name: kuhn, rake: 0.1}", "job.yaml", job_reading());
    BOOST_REQUIRE(run_job(context, load_inputs(job, Mode::kSolve), store).summary.optimal);
    const PreparedJob& prepared = *store.prepared();
    SubgameRecord record = store.open_shard(0)->records().front();
    record.upper_bound = record.refined_welfare + gap;
    record.termination = termination;
    Table table(record.entries);
    store.read_table(0, table);
    const auto draft = store.begin_shard(0);
    draft->add(record, prepared.subgame(0), table, {}, {});
    draft->write();
    return aggregate(context, prepared, store, 0);
  }
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(conclusion_test, Solved)

BOOST_AUTO_TEST_CASE(a_solve_that_can_get_no_further_succeeds_without_being_optimal) {
  // A claim to have converged that the validator cannot confirm is numerical trouble too.
  for (const Termination claimed : {Termination::kNumericalTrouble, Termination::kConverged}) {
    const Conclusion conclusion = conclude_with(0.1, claimed);
    const Summary& summary = conclusion.summary;
    BOOST_TEST(conclusion.failure.code == 0);
    BOOST_TEST((summary.complete && summary.equilibrium && !summary.optimal));
    BOOST_TEST(summary.terminations[Termination::kNumericalTrouble] == 1);
  }
}

BOOST_AUTO_TEST_CASE(a_limit_or_welfare_above_the_bound_leaves_a_solve_unfinished) {
  for (const auto& [gap, termination] :
       {std::pair(0.1, Termination::kIterationLimit), std::pair(0.1, Termination::kTimeLimit),
        std::pair(-0.1, Termination::kNumericalTrouble)}) {
    const Conclusion conclusion = conclude_with(gap, termination);
    BOOST_TEST(conclusion.failure.code == IncompleteError::kExitCode);
    BOOST_TEST((conclusion.failure.kind == ErrorKind::kUnfinishedSolve));
    BOOST_TEST((!conclusion.summary.complete && !conclusion.summary.optimal));
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
