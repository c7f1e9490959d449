// What a solver must do, and how it describes itself to the registry.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>

#include "base/archive.hpp"
#include "efce/termination.hpp"
#include "solvers/search/allowance.hpp"
#include "solvers/search/incumbent.hpp"

namespace efce {

/// What a solver is made from.
struct SolverInput {
  /// The circuit outlives the solver. `refine` presolves it first, but a solver must not rely on
  /// that.
  const Circuit& circuit;
  /// The shares to start from: the blueprint's, with those of dominated actions moved, or random
  /// ones if there is no objective. Pass it to `shares_by_wire`, while the solver is being made and
  /// not later.
  ShareOf start;
  TerminationCriteria criteria;
  /// If set, the shares of an earlier refinement, which is probably near the optimum. A solver may
  /// start from them instead. The incumbent has that plan either way.
  ShareOf earlier;
};

/// What one call of `Solver::advance` did.
struct IterationBatch {
  std::int64_t iterations = 0;
  /// The score and the bound of the solver's own point. They go into the trace and the progress
  /// alone, and may be estimates.
  Score score;
  double upper_bound = kInfinity;
  /// Whether the solver is spent, so that more iterations would not help.
  bool exhausted = false;
  /// How the search ends if its last solver is spent.
  Termination ending = Termination::kNumericalTrouble;
  /// The flows of the solver's own diagram, if it grows one.
  std::optional<std::int64_t> flows = std::nullopt;
};

/// A solver only proposes plans and prices. The incumbent judges them, and `refine` sees to limits,
/// signals and safety. A solver's points must not depend on the clock or on the number of threads.
class Solver {
 public:
  virtual ~Solver() = default;

  /// Runs from 1 to `limit` iterations on up to `threads` threads, and offers the incumbent any
  /// point that might make it converge. Nothing can interrupt a call, so it should be short.
  virtual IterationBatch advance(std::int64_t limit, int threads, Incumbent& incumbent) = 0;
  /// Offers any better point that it has held back. It is called if the solver is given up before
  /// the incumbent has converged.
  virtual void finish(Incumbent& /*incumbent*/) {}
  /// Tries to offer an exact plan near its best one, as its last act. Returns false if it has no
  /// way of its own. PDHG then polishes the incumbent's plan, once this solver's memory is free.
  virtual bool polish(Incumbent& /*incumbent*/, const Allowance& /*allowance*/) { return false; }
  /// Whether the solver's iterations go on to an exact plan once the incumbent has converged.
  [[nodiscard]] virtual bool seeks_exact_plan() const { return false; }
  /// Saves its state, or restores it into a solver made from the same input, which then goes on
  /// bit for bit as this one would. Returns false if it has no way to: a stopped subgame then
  /// starts again.
  virtual bool transfer(Archive& archive) = 0;
  /// On a circuit in pieces, this is called for each piece first, and `transfer` is for the rest. A
  /// piece may be restored on another rank than saved it.
  virtual void transfer_piece(std::size_t /*piece*/, Archive& /*archive*/) {}
};

/// The bytes that a solver holds at its peak, beyond the circuit itself.
struct MemoryModel {
  std::size_t per_term = 0;
  std::size_t per_wire_or_form = 0;
};

struct SolverType {
  /// The solver's value of `solver.method`.
  std::string_view name;
  std::function<std::unique_ptr<Solver>(const SolverInput&)> make;
  /// Makes a solver for a circuit in pieces, as a joint run needs, or is null if there is none.
  /// Every rank makes a solver, and makes the same calls to it.
  std::unique_ptr<Solver> (*make_for_layers)(const LayeredCircuit&,
                                             const TerminationCriteria&) = nullptr;
  /// Whether the solver ends with an optimum that is right to rounding.
  bool is_exact = false;
  /// Whether the solver can be given a circuit with dense gates, as a large matrix game needs.
  bool takes_dense_gates = false;
  /// The solver's memory on a presolved circuit. `--dry-run` and the scheduler apply it to a trial
  /// subgame.
  MemoryModel (*memory)(const Circuit&, const TerminationCriteria&) = nullptr;
  /// The forecast where there is no trial: bytes for each entry and payoff term of a subgame,
  /// circuit included.
  double usual_bytes = 85;
  /// What the `method` column of the results calls the solver, if not by its name.
  std::string_view recorded_as;
};

}  // namespace efce
