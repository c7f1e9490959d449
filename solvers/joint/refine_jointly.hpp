// Solves a joint run's problem on all ranks, and turns the answer into tables.
#pragma once

#include <span>
#include <vector>

#include "solvers/joint/presolved_piece.hpp"
#include "solvers/refinement.hpp"
#include "solvers/solver.hpp"

namespace efce {

/// The solver that a joint run uses. Throws `InputError` if the settings name none that can.
const SolverType& joint_solver(const SolverSettings& settings);

struct JointRefinement {
  /// The refinement of the whole game, without a table.
  Refinement whole;
  /// The answer is this factor times the plan of the pieces' shares, plus the rest times the
  /// blueprint. If it is 0, the shares mean nothing.
  double mixing_factor = 0;
};

/// Solves the joint problem. Every rank calls it with its own pieces, which are left settled, and
/// their `numbers`.
JointRefinement refine_jointly(std::span<PresolvedPiece> pieces,
                               std::span<const std::uint32_t> numbers,
                               LayeredCircuit::Sharing sharing, const JointFolding& folding,
                               const SolverSettings& settings, const JointProblem& problem,
                               SolveCallbacks& callbacks);

/// Makes the tables of a joint refinement. Any thread may ask for one.
class JointTables {
 public:
  /// What the opening writes to each junction with these shares, before any mixing.
  static std::vector<double> expand_opening(const JointProblem& problem,
                                            const JointFolding& folding,
                                            std::span<const double> shares);

  JointTables(const JointProblem& problem, const JointFolding& folding, double mixing_factor,
              std::vector<double> junctions)
      : problem_(problem),
        folding_(folding),
        mixing_factor_(mixing_factor),
        junctions_(std::move(junctions)) {}

  [[nodiscard]] Table trunk() const;
  /// A subgame's own and borrowed entries, from the shares of the piece that stood for the subgame.
  [[nodiscard]] Table subgame(const Region& region, std::span<const double> shares) const;

 private:
  /// `table` holds at least the region's entries.
  [[nodiscard]] Table mixed(const Region& region, Table table) const;

  const JointProblem& problem_;
  const JointFolding& folding_;
  double mixing_factor_;
  std::vector<double> junctions_;
};

}  // namespace efce
