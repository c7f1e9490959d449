// The worked example of docs/mathematics.md is the circuit that is really built, and subgames that
// are alike are solved once.
#include "pipeline/refine/independent/resolve.hpp"

#include <cmath>

#include <boost/test/unit_test.hpp>
#include <fmt/format.h>

#include "tests/support/circuits.hpp"
#include "tests/support/temp_folder.hpp"
#include "tests/support/workbench.hpp"

namespace efce::test {
namespace {

std::string form_text(std::span<const Term> form) {
  std::string text;
  for (const Term term : form) {
    const double size = std::abs(term.coefficient);
    const bool is_constant = term.column == kConstantWire;
    if (term.coefficient < 0 || !text.empty()) text += term.coefficient < 0 ? "− " : "+ ";
    if (size != 1 || is_constant) text += fmt::format("{} ", size);
    if (!is_constant) text += fmt::format("w{} ", std::uint32_t{term.column});
  }
  return text;
}

/// The first three cells of a gate's row.
std::string gate_text(const Circuit& circuit, std::size_t gate) {
  constexpr std::array kNames{"constant", "sum", "split", "maximum", "constraint", "objective"};
  std::string text =
      fmt::format("| {} | {}| ", kNames.at(static_cast<std::size_t>(circuit.gates[gate])),
                  form_text(circuit.terms[circuit.first_form[gate]]));
  for (const std::uint32_t wire : circuit.wires(gate)) text += fmt::format("w{} ", wire);
  return text + "|";
}

}  // namespace

BOOST_FIXTURE_TEST_SUITE(resolve_test, Workbench)

BOOST_AUTO_TEST_CASE(the_manual_shows_the_tiny_games_circuit_and_its_answer) {
  const auto prepared = prepare(
      context, load_inputs(read_job(EFCE_SOURCE_DIR "/examples/tiny/job.yaml", job_reading()),
                           Mode::kRefine));
  const Region region = prepared->subgame(0);
  const Problem problem = problem_of(*prepared, 0, region);
  const auto [circuit, blueprint_welfare] = build_circuit(problem, {});
  const std::string manual = read_file(EFCE_SOURCE_DIR "/docs/mathematics.md");
  std::size_t place = 0;
  for (std::size_t gate = 1; gate < circuit.gates.size(); ++gate) {
    const std::string row = gate_text(circuit, gate);
    const std::size_t found = manual.find(row, place);
    BOOST_TEST(found != std::string::npos, "docs/mathematics.md lacks " << row);
    if (found != std::string::npos) place = found + row.size();
  }
  SolveCallbacks callbacks;
  const Refinement result = Resolver(*prepared).resolve(0, region, callbacks);
  BOOST_TEST(blueprint_welfare == 4.75);
  BOOST_CHECK_SMALL(result.welfare - 6.5, 1e-9);
  BOOST_CHECK_SMALL(result.upper_bound - 6.5, 1e-9);
}

BOOST_AUTO_TEST_CASE(mirror_images_are_solved_once_and_no_table_depends_on_the_order) {
  const auto prepared = prepare_text(
      "game: {name: battleship, width: 4, ship_length: 2, shots: 3}\nsubgames: {rounds: 1}\n");
  SolveCallbacks callbacks;
  Resolver shared(*prepared);
  int solved = 0;
  for (const auto subgame : indices(prepared->cut.subgame_count()).reversed()) {
    BOOST_TEST_INFO_SCOPE("subgame " << subgame);
    const Region region = prepared->subgame(subgame);
    const Refinement result = shared.resolve(subgame, region, callbacks);
    solved += result.solver_seconds > 0 ? 1 : 0;
    BOOST_TEST(result.table == Resolver(*prepared).resolve(subgame, region, callbacks).table);

    const Problem problem = problem_of(*prepared, subgame, region);
    const Score score = score_table(build_circuit(problem, {}).circuit, result.table);
    BOOST_CHECK_SMALL(score.welfare - result.welfare, 1e-13);
    BOOST_TEST(score.violation <= result.violation + 1e-13);
    const Refinement own = refine(problem, {}, {}, callbacks);
    BOOST_TEST(std::abs(own.welfare - result.welfare) <= 1e-4 * problem.unit());
  }
  // Either player's row of cells can be mirrored.
  BOOST_TEST(solved == std::ssize(prepared->outline.subgames) / 4);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
