// Job files, with the solvers that there really are.
#include "pipeline/job/inputs.hpp"

#include <boost/test/unit_test.hpp>

#include "solvers/registry.hpp"
#include "tests/support/temp_folder.hpp"

namespace efce::test {

BOOST_AUTO_TEST_SUITE(inputs_test)

BOOST_AUTO_TEST_CASE(a_job_may_name_each_solver) {
  for (const SolverType& type : solver_types()) {
    const std::string name(type.name);
    const JobSpec job = parse_job("game: {name: battleship, width: 3, shots: 2}", "job.yaml",
                                  job_reading({"solver.method=" + name}));
    BOOST_TEST(job.solver.method == name);
  }
}

BOOST_AUTO_TEST_CASE(the_manual_has_the_table_of_options) {
  BOOST_TEST(
      read_file(EFCE_SOURCE_DIR "/docs/jobs.md").find(job_reference(job_reading().methods)) !=
          std::string::npos,
      "docs/jobs.md must hold this table:\n"
          << job_reference(job_reading().methods));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
