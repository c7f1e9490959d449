// PDHG's point over all the pieces of a circuit, and each thing that the method does to it.
#pragma once

#include <array>
#include <exception>
#include <optional>
#include <vector>

#include "solvers/parallel/thread_team.hpp"
#include "solvers/pdhg/iterate.hpp"
#include "solvers/pdhg/working_set.hpp"

namespace efce::pdhg {

/// The variables, and the prices of the rows.
enum Side : std::uint8_t { kPrimal, kDual };

template <typename T>
using BySide = std::array<T, 2>;

/// Where PDHG begins on a whole circuit: a number for each wire on the primal side, and for each
/// form on the dual. Anchors that are left empty are 0. Scales that are left empty, or are 0, are
/// guessed.
struct Start {
  BySide<std::vector<double>> anchors;
  BySide<std::vector<float>> scales;

  void transfer(Archive& archive) { archive(anchors, scales); }
};

/// PDHG's primal and dual point. Its methods are collective: all ranks call them in the same order.
/// The result does not depend on which rank holds which piece.
class Point {
 public:
  /// An inequality may be overlooked while all of them together are broken by `negligible`.
  /// `restart` must follow.
  Point(const LayeredCircuit& circuit, double negligible, Start start);

  /// Takes `count` pairs of steps. `steps(i)` gives those of the pair i, which counts from 1.
  void iterate(std::int64_t count, const std::function<BySide<Step>(std::int64_t)>& steps,
               int threads);
  /// Makes the point the anchor. Returns the squared lengths of the move.
  BySide<double> move_anchor(int threads);
  /// Chooses the working set at the anchor, and readies the steps. Returns whether it has changed.
  bool restart(int threads);
  /// Readies the steps at the anchor, with the working set as it is.
  void restart_within_working_set(int threads);

  /// Puts the anchor aside, and goes on from its plan with no objective and all prices at 0.
  void put_aside(int threads);
  /// Goes back to the anchor that was put aside, and restarts there.
  void take_up(int threads);

  /// Each side's objective and residual at the anchor, and the constant in the primal objective.
  [[nodiscard]] const Sums& sums(Side side) const { return sums_[side]; }
  [[nodiscard]] double constant() const { return constant_; }
  /// A side's anchors: one for each wire on the primal side, and for each form on the dual.
  [[nodiscard]] ByPiece anchors(Side side) const;
  /// The anchor of a whole circuit, for another point to begin from.
  [[nodiscard]] Start as_start() const;

  /// Save or restore the state: `transfer_piece` that of one piece, and `transfer` all the rest.
  void transfer_piece(std::size_t index, Archive& archive);
  void transfer(Archive& archive);

 private:
  struct Piece {
    BySide<CircuitSide> whole;
    std::optional<WorkingSet> working_set;
    BySide<Iterate> live;
    BySide<Snapshot> aside;
    double constant = 0;
    /// Whether `live` must be laid out again, even for the same working set.
    bool is_stale = false;
    /// Offsets that have been read, until `live` is laid out for them.
    BySide<std::vector<float>> restored;
  };
  struct Chunk {
    std::uint32_t piece = 0;
    std::uint32_t chunk = 0;
  };

  /// Some of the bundles of a piece's shared unknowns.
  struct SharedChunk {
    std::uint32_t piece = 0;
    Bundles bundles;
  };

  [[nodiscard]] int team_size(int threads) const;
  void pack(std::size_t index, int threads);
  void evaluate_dead_gates(int threads);
  void update_gradients_and_steps(int threads);
  /// `sums` has each piece's own, to which those of its chunks are added. Returns their total over
  /// all ranks.
  template <typename Work>
  Sums sum_chunks(Side side, int threads, std::vector<Sums> sums, const Work& work);
  void step_side(Side side, Step step, ThreadTeam& team);
  void add_up_junction_terms(Side side, ThreadTeam& team);

  const LayeredCircuit& circuit_;
  std::vector<Piece> pieces_;
  BySide<JunctionIterate> junctions_{JunctionIterate(true), JunctionIterate(false)};
  BySide<JunctionIterate> junctions_aside_ = junctions_;
  bool has_objective_ = true;
  BySide<std::vector<Chunk>> chunks_;
  BySide<std::vector<SharedChunk>> shared_chunks_;
  BySide<Sums> sums_;
  double constant_ = 0;
  /// The junctions' terms, as summed by each member of the team that is stepping, and by all ranks.
  std::vector<ExactSums> terms_;
  ExactSums totals_;
  /// An exception from the ranks, which is kept here as it must not be thrown within a team.
  std::exception_ptr failure_;
};

}  // namespace efce::pdhg
