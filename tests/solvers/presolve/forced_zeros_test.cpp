// Forced zeros remove nothing that a feasible plan uses, with ties and with payoffs of mixed size.
#include "solvers/presolve/forced_zeros.hpp"

#include <array>
#include <optional>

#include <boost/test/unit_test.hpp>

#include "solvers/refine.hpp"
#include "solvers/registry.hpp"
#include "tests/support/circuits.hpp"
#include "tests/support/payoff_games.hpp"

namespace efce::test {
namespace {

struct ExactOptimum {
  double welfare = 0;
  /// As `ScaledExtensions::expand` takes them.
  std::vector<double> shares;
};

/// By the simplex method without any presolve. Empty if that cannot meet its tight tolerances.
std::optional<ExactOptimum> solve_exactly(const Problem& problem) {
  const Circuit circuit = build_circuit(problem, problem.circuit_scale()).circuit;
  const TerminationCriteria criteria{
      .safety_tolerance = 1e-13, .solver_tolerance = 1e-9, .mode = Mode::kSolve};
  Incumbent incumbent(circuit, criteria);
  const auto solver = solver_type("simplex").make({circuit, [](Entry) { return 1.0; }, criteria});
  while (!incumbent.converged() && !solver->advance(100'000, 1, incumbent).exhausted) {
  }
  if (!incumbent.converged()) return {};
  ExactOptimum best{
      problem.unit() * incumbent.score().welfare,
      extensions_of(problem.subgame)->extend(problem.blueprint.table(problem.subgame))};
  for (const auto i : indices(circuit.entries.size()))
    best.shares[circuit.entries[i]] = incumbent.shares()[i];
  return best;
}

bool has_forced_zeros(const Problem& problem) {
  return !find_forced_zeros(build_circuit(problem, problem.circuit_scale()).circuit).empty();
}

double proven_bound(const Problem& problem) {
  SolveCallbacks callbacks;
  return refine(problem, {}, {.max_iterations = 2000}, callbacks).upper_bound;
}

CutGame whole_matrix(PayoffMatrix payoffs, const WelfareWeights& weights) {
  return {matrix_game(std::move(payoffs)),
          uniform_blueprint(),
          0,
          BoundsKind::kPooled,
          Concept::kEfce,
          weights};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(forced_zeros_test)

BOOST_AUTO_TEST_CASE(a_weakly_dominated_action_stays_only_where_it_ties) {
  // The second row ties with the first in the first column, and player 2 never cares.
  const CutGame cut = whole_matrix({{{1, 0}, {1, 0}}, {{1, 0}, {0, 0}}}, {});
  const Problem problem = cut.problem(0, Mode::kSolve);
  Circuit circuit = build_circuit(problem, problem.circuit_scale()).circuit;
  const ZeroWires zeros = find_forced_zeros(circuit);
  BOOST_REQUIRE(!zeros.empty());
  Table shares = cut.blueprint->table(problem.subgame);
  const Circuit smaller = remove_zeros(std::move(circuit), zeros, shares);
  BOOST_TEST(broken_invariant(smaller).value_or("") == "");
  const Table table = expand(*extensions_of(problem.subgame), shares);
  for (const std::uint32_t row : {1, 2}) {
    for (const std::uint32_t column : {1, 2}) {
      const double probability =
          table[problem.subgame.entry(std::array{Sequence(row), Sequence(column)})];
      BOOST_TEST((probability == 0) == (row == 2 && column == 2));
    }
  }
}

// Multiply player 1's payoffs in each column, and player 2's in each row, by a factor. Dividing
// each cell of a correlated equilibrium by its two factors then gives one of the new game. So a
// game of small whole numbers, which is easy to solve, tells an exact equilibrium of one that is
// not.
BOOST_AUTO_TEST_CASE(no_bound_falls_below_a_known_equilibrium_of_a_matrix_of_mixed_sizes) {
  constexpr std::array kFactors{1e-7, 1e-3, 0.1, 1.0 / 3, 1.0, 1.0, 7e2, 1e6};
  int with_zeros = 0;
  for (int seed = 0; seed < 400; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    std::mt19937_64 random(seed);
    PerPlayer<std::vector<double>> factors;
    for (auto& own : factors) {
      own.resize(2 + random() % 4);
      for (double& factor : own) factor = kFactors[random() % kFactors.size()];
    }
    PayoffMatrix plain(factors[0].size());
    PayoffMatrix mixed(factors[0].size());
    for (const auto row : indices(plain.size())) {
      for (const double column_factor : factors[1]) {
        const PerPlayer<double> cell{static_cast<double>(random() % 4),
                                     static_cast<double>(random() % 4)};
        plain[row].push_back(cell);
        mixed[row].push_back({cell[0] * column_factor, cell[1] * factors[0][row]});
      }
    }
    const WelfareWeights weights = random_weights(seed);
    const CutGame easy = whole_matrix(plain, weights);
    const Region& region = easy.subgames[0];
    const std::optional<ExactOptimum> best = solve_exactly(easy.problem(0, Mode::kSolve));
    BOOST_REQUIRE(best.has_value());
    const Table table = expand(*extensions_of(region), best.value_or(ExactOptimum()).shares);

    double mass = 0;
    double welfare = 0;
    for (const auto row : indices(factors[0].size())) {
      for (const auto column : indices(factors[1].size())) {
        const double probability =
            table[region.entry(std::array{Sequence(row + 1), Sequence(column + 1)})];
        if (probability < 1e-9) continue;
        const double weight = probability / (factors[0][row] * factors[1][column]);
        mass += weight;
        welfare += weight * weights.welfare(region.players(), [&](Player player) {
          return mixed[row][column][player];
        });
      }
    }
    const CutGame hard = whole_matrix(mixed, weights);
    const Problem problem = hard.problem(0, Mode::kSolve);
    const double rounding = 1e-9 * hard.size.payoff_scale + 1e-14 * hard.size.payoff_range;
    BOOST_TEST(proven_bound(problem) >= welfare / mass - rounding);
    with_zeros += has_forced_zeros(problem) ? 1 : 0;
  }
  BOOST_TEST(with_zeros > 200);
}

BOOST_AUTO_TEST_CASE(no_bound_falls_below_the_optimum_of_a_tree_with_ties_and_mixed_sizes) {
  constexpr std::array kPayoffs{-1e3, -1.0, 0.0, 0.0, 1e-3, 0.1, 0.3, 1.0, 1.0, 1 + 1e-3, 1e2};
  const auto change = [&](Player player, double payoff) {
    return kPayoffs[static_cast<std::size_t>(payoff + 5 + 3 * player) % kPayoffs.size()];
  };
  int with_zeros = 0;
  for (const int seed : random_seeds(60)) {
    for (const int depth : {0, 2}) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", depth " << depth);
      const Concept kind = depth == 0 && seed % 3 == 0 ? Concept::kEfcce : Concept::kEfce;
      const CutGame cut(with_payoffs(random_game(seed), change), random_blueprint(2 * seed + 1),
                        depth, BoundsKind::kPooled, kind, random_weights(seed));
      for (const auto subgame : indices(cut.subgames.size())) {
        const Problem problem = cut.problem(subgame, depth == 0 ? Mode::kSolve : Mode::kRefine);
        if (problem.reach == 0 || !has_forced_zeros(problem)) continue;
        const std::optional<ExactOptimum> best = solve_exactly(problem);
        if (!best) continue;
        ++with_zeros;
        BOOST_TEST(proven_bound(problem) >= best->welfare - 1e-7 * problem.unit());
      }
    }
  }
  BOOST_TEST(with_zeros > 100);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
