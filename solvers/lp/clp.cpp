// The simplex method of Clp as a solver.

#include <algorithm>
#include <array>

#include <ClpFactorization.hpp>
#include <ClpSimplex.hpp>

#include "solvers/lp/basis.hpp"
#include "solvers/lp/formulation.hpp"
#include "solvers/lp/lp.hpp"

namespace efce {
namespace {

/// One solve to what Clp takes for the end.
struct Round {
  /// Whether to start from the greedy basis, or from where the round before ended.
  bool is_fresh = true;
  bool is_dual = true;
  double tolerance = 0;
};

/// The dual method is the faster, but where no plan has slack in every constraint it can end on
/// prices too large to prove a bound with. Clp's tolerances also hold row by row and ours for the
/// sum. So if the incumbent is not satisfied, the primal method has a go under tighter ones.
constexpr std::array<Round, 3> kRounds{{{.is_fresh = true, .is_dual = true, .tolerance = 1e-9},
                                        {.is_fresh = true, .is_dual = false, .tolerance = 1e-10},
                                        {.is_fresh = false, .is_dual = false, .tolerance = 1e-12}}};
/// Clp's status when it has run out of pivots.
constexpr int kStopped = 3;

void load(ClpSimplex& simplex, const LinearProgram& program) {
  const LinearProgram::Matrix columns = program.by_variable();
  const std::vector<CoinBigIndex> starts(columns.starts.begin(), columns.starts.end());
  std::vector<int> rows;
  std::vector<double> values;
  for (const auto entry : columns.items) {
    rows.push_back(static_cast<int>(entry.index));
    values.push_back(double{entry.value});
  }
  std::vector<double> costs;
  std::vector<double> least_values;
  for (const auto& variable : program.variables) {
    costs.push_back(variable.cost);
    least_values.push_back(variable.is_free ? -COIN_DBL_MAX : 0);
  }
  std::vector<double> floors;
  std::vector<double> ceilings;
  for (const auto& row : program.rows) {
    floors.push_back(row.is_equation ? row.bound : -COIN_DBL_MAX);
    ceilings.push_back(row.bound);
  }
  simplex.loadProblem(static_cast<int>(costs.size()), static_cast<int>(floors.size()),
                      starts.data(), rows.data(), values.data(), least_values.data(), nullptr,
                      costs.data(), floors.data(), ceilings.data());
}

/// Calls the two simplex methods directly. Clp's own driver installs a signal handler, and its
/// presolve and crash draw from a random generator that all threads share.
class ClpSolver final : public Solver {
 public:
  explicit ClpSolver(const Task& task) : circuit_(task.circuit) {
    lp::Formulation formulation = lp::formulate(circuit_);
    simplex_.setLogLevel(0);
    // A dense factorisation would go to LAPACK, whose rounding can depend on its threads.
    simplex_.factorization()->setDenseThreshold(0);
    // The circuit is scaled already, and Clp's own scaling adds pivots and blurs its tolerances.
    simplex_.scaling(0);
    load(simplex_, formulation.program);
    wires_ = std::move(formulation.wires);
    forms_ = std::move(formulation.forms);
  }

  Stretch advance(std::int64_t limit, int /*threads*/, Incumbent& incumbent) override {
    const Round& round = kRounds[round_];
    if (round.is_fresh && !is_under_way_) start_from(lp::greedy_basis(circuit_));
    simplex_.setPrimalTolerance(round.tolerance);
    simplex_.setDualTolerance(round.tolerance);
    simplex_.setMaximumIterations(static_cast<int>(std::min(limit, stretch_length())));
    if (round.is_dual) {
      simplex_.dual();
    } else {
      simplex_.primal();
    }
    is_under_way_ = simplex_.status() == kStopped;
    if (!is_under_way_) ++round_;
    // The bound goes first, as it can show that the best plan so far is no equilibrium.
    const double bound = offer_prices(incumbent);
    return {std::clamp<std::int64_t>(simplex_.numberIterations(), 1, limit), offer_plan(incumbent),
            bound, round_ == kRounds.size()};
  }

  bool transfer(Archive& /*archive*/) override { return false; }

 private:
  /// A pivot's cost grows with the circuit, and each stretch begins with a factorisation.
  [[nodiscard]] std::int64_t stretch_length() const {
    return std::clamp<std::int64_t>(10'000'000 / (std::ssize(circuit_.terms.items) + 1), 200, 1000);
  }

  void start_from(const lp::Basis& basis) {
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

  Score offer_plan(Incumbent& incumbent) const {
    std::vector<double> weights(circuit_.wire_count());
    for (const auto i : indices(wires_.size())) weights[wires_[i]] = simplex_.getColSolution()[i];
    return incumbent.offer_plan(weights);
  }

  double offer_prices(Incumbent& incumbent) const {
    std::vector<double> weights(circuit_.form_count());
    for (const auto i : indices(forms_.size())) weights[forms_[i]] = -simplex_.getRowPrice()[i];
    return incumbent.offer_prices(weights);
  }

  const Circuit& circuit_;
  std::vector<Wire> wires_;
  std::vector<Form> forms_;
  ClpSimplex simplex_;
  std::size_t round_ = 0;
  bool is_under_way_ = false;
};

}  // namespace

std::unique_ptr<Solver> make_clp_solver(const Task& task) {
  return std::make_unique<ClpSolver>(task);
}

}  // namespace efce
