#include "solvers/simplex/simplex.hpp"

#include <algorithm>
#include <array>

#include <ClpFactorization.hpp>
#include <ClpSimplex.hpp>

#include "solvers/circuit/circuit_lp.hpp"
#include "solvers/simplex/basis.hpp"

namespace efce {
namespace {

/// One run of a simplex method, until Clp finds its point optimal within `tolerance`.
struct Round {
  /// Whether to start from the greedy basis, or from where the round before ended.
  bool is_fresh = true;
  bool is_dual = true;
  double tolerance = 0;
};

/// The dual method is the faster, but where no plan has slack in every constraint it can end on
/// prices too large to prove a bound with. Clp's tolerances also hold row by row and ours for the
/// sum. So if the incumbent is not satisfied, the primal method runs under tighter ones.
constexpr std::array<Round, 3> kRounds{{{.is_fresh = true, .is_dual = true, .tolerance = 1e-9},
                                        {.is_fresh = true, .is_dual = false, .tolerance = 1e-10},
                                        {.is_fresh = false, .is_dual = false, .tolerance = 1e-12}}};
/// Clp's status when it has run out of pivots.
constexpr int kStopped = 3;

void load(ClpSimplex& simplex, const LinearProgram& program) {
  const SparseMatrix<> columns = transpose(program.matrix, program.variables.size());
  const std::vector<CoinBigIndex> starts(columns.starts.begin(), columns.starts.end());
  std::vector<int> rows;
  std::vector<double> values;
  for (const auto nonzero : columns.items) {
    rows.push_back(static_cast<int>(nonzero.column));
    values.push_back(double{nonzero.coefficient});
  }
  std::vector<double> costs;
  std::vector<double> least_values;
  for (const auto& variable : program.variables) {
    costs.push_back(variable.cost);
    least_values.push_back(variable.is_free ? -COIN_DBL_MAX : 0);
  }
  std::vector<double> row_lower;
  std::vector<double> row_upper;
  for (const auto& row : program.rows) {
    row_lower.push_back(row.is_equation ? row.bound : -COIN_DBL_MAX);
    row_upper.push_back(row.bound);
  }
  simplex.loadProblem(static_cast<int>(costs.size()), static_cast<int>(row_lower.size()),
                      starts.data(), rows.data(), values.data(), least_values.data(), nullptr,
                      costs.data(), row_lower.data(), row_upper.data());
}

/// Calls the two simplex methods directly. Clp's own driver installs a signal handler, and its
/// presolve and crash draw from a random generator that all threads share.
class Pivoter {
 public:
  explicit Pivoter(const Circuit& circuit) : circuit_(circuit) {
    CircuitLp lp = as_linear_program(circuit_);
    simplex_.setLogLevel(0);
    // A dense factorisation would go to LAPACK, whose rounding can depend on its threads.
    simplex_.factorization()->setDenseThreshold(0);
    // The circuit is scaled already, and Clp's own scaling adds pivots and blurs its tolerances.
    simplex_.scaling(0);
    load(simplex_, lp.program);
    wires_ = std::move(lp.wires);
    forms_ = std::move(lp.forms);
  }

  /// Goes on with the round, or begins it, for up to `limit` pivots.
  Vertex run(const Round& round, std::int64_t limit) {
    if (round.is_fresh && !is_under_way_) start_from(simplex::greedy_basis(circuit_));
    simplex_.setPrimalTolerance(round.tolerance);
    simplex_.setDualTolerance(round.tolerance);
    simplex_.setMaximumIterations(static_cast<int>(limit));
    if (round.is_dual) {
      simplex_.dual();
    } else {
      simplex_.primal();
    }
    is_under_way_ = simplex_.status() == kStopped;
    Vertex vertex{std::vector<double>(circuit_.wire_count()),
                  std::vector<double>(circuit_.form_count()),
                  std::clamp<std::int64_t>(simplex_.numberIterations(), 1, limit),
                  simplex_.isProvenOptimal()};
    for (const auto i : indices(wires_.size()))
      vertex.values[wires_[i]] = simplex_.getColSolution()[i];
    for (const auto i : indices(forms_.size()))
      vertex.prices[forms_[i]] = -simplex_.getRowPrice()[i];
    if (simplex_.isProvenPrimalInfeasible()) take_ray(vertex.prices);
    return vertex;
  }

  [[nodiscard]] bool is_under_way() const { return is_under_way_; }

 private:
  /// Takes the direction in which prices prove that no plan is feasible, if Clp has kept it.
  void take_ray(std::span<double> prices) const {
    // NOLINTNEXTLINE(modernize-avoid-c-arrays): Clp hands over an array
    const std::unique_ptr<double[]> ray(simplex_.infeasibilityRay());
    if (!ray) return;
    double largest = 0;
    for (const auto i : indices(forms_.size())) largest = std::max(largest, std::abs(ray[i]));
    for (const auto i : indices(forms_.size())) prices[forms_[i]] = ray[i] / largest;
  }

  void start_from(const simplex::Basis& basis) {
    simplex_.createStatus();
    for (const auto i : indices(wires_.size())) {
      const bool is_basic = basis.basic_wires[wires_[i]];
      simplex_.setColumnStatus(static_cast<int>(i),
                               is_basic ? ClpSimplex::basic : ClpSimplex::atLowerBound);
    }
    for (const auto i : indices(forms_.size())) {
      const bool is_tight = basis.tight_forms[forms_[i]];
      simplex_.setRowStatus(static_cast<int>(i),
                            is_tight ? ClpSimplex::atUpperBound : ClpSimplex::basic);
    }
  }

  const Circuit& circuit_;
  std::vector<Wire> wires_;
  std::vector<Form> forms_;
  ClpSimplex simplex_;
  bool is_under_way_ = false;
};

class SimplexSolver final : public Solver {
 public:
  /// A pivot's cost grows with the circuit, and each batch begins with a factorisation.
  explicit SimplexSolver(const SolverInput& input)
      : pivoter_(input.circuit),
        batch_length_(std::clamp<std::int64_t>(
            10'000'000 / (std::ssize(input.circuit.terms.items) + 1), 200, 1000)) {}

  IterationBatch advance(std::int64_t limit, int /*threads*/, Incumbent& incumbent) override {
    const Vertex vertex = pivoter_.run(kRounds[round_], std::min(limit, batch_length_));
    if (!pivoter_.is_under_way()) ++round_;
    // Prices go first: in a solve, a lower bound can rule out a plan whose welfare overshoots it.
    const double bound = incumbent.offer_prices(vertex.prices);
    return {.iterations = vertex.pivots,
            .score = incumbent.offer_plan(vertex.values),
            .upper_bound = bound,
            .exhausted = round_ == kRounds.size()};
  }

  [[nodiscard]] bool seeks_exact_plan() const override { return true; }
  bool transfer(Archive& /*archive*/) override { return false; }

 private:
  Pivoter pivoter_;
  std::int64_t batch_length_;
  std::size_t round_ = 0;
};

std::unique_ptr<Solver> make_solver(const SolverInput& input) {
  return std::make_unique<SimplexSolver>(input);
}

MemoryModel memory(const Circuit& /*circuit*/, const TerminationCriteria& /*criteria*/) {
  return {.per_term = 70, .per_wire_or_form = 300};
}

}  // namespace

Vertex find_vertex(const Circuit& circuit, std::int64_t most_pivots) {
  return Pivoter(circuit).run(kRounds.front(), most_pivots);
}

SolverType simplex_type() {
  return {.name = "simplex",
          .make = make_solver,
          .is_exact = true,
          .memory = memory,
          .usual_bytes = 300,
          .recorded_as = "clp"};
}

}  // namespace efce
