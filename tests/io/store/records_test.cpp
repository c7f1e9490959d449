// Terminations are stored by name, and inferred for the files of earlier releases.
#include "io/store/records.hpp"

#include <boost/test/unit_test.hpp>

#include "io/files/files.hpp"
#include "tests/support/temp_folder.hpp"

namespace efce::test {

BOOST_AUTO_TEST_SUITE(records_test)

BOOST_AUTO_TEST_CASE(each_termination_is_read_back_and_an_old_record_gets_its_likeliest) {
  std::vector<SubgameRecord> records;
  for (const Termination termination : kTerminations) {
    SubgameRecord& record = records.emplace_back();
    record.termination = termination;
    record.converged = termination == Termination::kConverged;
    record.iterations = 5;
    record.method = termination == Termination::kNumericalTrouble ? "clp" : "pdhg";
    record.settings = termination == Termination::kTimeLimit ? 2 : 3;
  }
  const TempFolder folder;
  Hdf5Writer writer;
  write_records(writer, records);
  std::string image = writer.image();
  const auto read = [&](const SolverSettings& limits) {
    write_file(folder / "records.h5", image);
    std::string names;
    for (const SubgameRecord& record : read_records(Hdf5Reader(folder / "records.h5"), limits))
      names += std::string(name_of(record.termination)) + " ";
    return names;
  };
  BOOST_TEST(read({.max_seconds = 1}) ==
             "converged iteration_limit time_limit no_better_profile numerical_trouble ");

  // The column gets another name, as if an earlier release had written the file.
  image.at(image.find("termination") + 10) = 'm';
  BOOST_TEST(read({}) == "converged iteration_limit time_limit iteration_limit numerical_trouble ");
  BOOST_TEST(read({.max_iterations = 5}) ==
             "converged iteration_limit time_limit iteration_limit iteration_limit ");
  BOOST_TEST(read({.max_seconds = 1}) == "converged time_limit time_limit time_limit time_limit ");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
