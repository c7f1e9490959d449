// The primal or the dual half of PDHG's point.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "base/archive.hpp"
#include "solvers/parallel/thread_team.hpp"
#include "solvers/pdhg/kernels.hpp"

namespace efce::pdhg {

/// The variables, or the prices of the rows. Each side descends a gradient that is its costs plus
/// its matrix times the other side's values, so one class serves both.
///
/// The *anchor* is the point of the last restart. It and its gradient are worked out in double
/// precision. Steps work on the *offset* from it in single precision, which halves their traffic
/// and costs no accuracy, as offsets shrink with the error that is left.
///
/// Each unknown i has a *scale* k_i, and the step k_i / sum_j |M_ij| k_j, where j runs over the
/// other side. By Schur's test that is stable for any positive scales, and it is fastest
/// if they are the distances still to go. So scales follow how far each unknown has lately moved.
class Iterate {
 public:
  struct Definition {
    /// Its wire or its form in the circuit.
    std::uint32_t circuit_index = 0;
    double cost = 0;
    bool is_free = false;
    /// A guess at the size of its value. Only its ratio to the others' matters.
    double magnitude = 1;
  };

  Iterate() = default;
  /// `define` is asked about each row of the matrix. Only a side that `reflects` keeps its
  /// `reflections`.
  Iterate(SlicedMatrix matrix, bool reflects,
          const std::function<Definition(std::uint32_t)>& define);

  /// How many of the threads are worth having. A call that takes a team must be made by all of its
  /// members.
  [[nodiscard]] int team_size(int threads) const;

  /// One step of every unknown, against the other side's offsets or reflections.
  void step(const std::vector<float>& other, Step step, ThreadTeam& team);
  [[nodiscard]] const std::vector<float>& offsets() const { return side_.offsets; }
  /// 2 T(v) - v for the last step, as an offset from the anchor.
  [[nodiscard]] const std::vector<float>& reflections() const { return side_.reflections; }

  /// A restart is `move_anchor` on both sides, and then `update_gradients_and_steps` and
  /// `clear_offsets` on both.
  void move_anchor(ThreadTeam& team);
  /// Works out gradients and steps from both sides' anchors and scales.
  Sums update_gradients_and_steps(const Iterate& other, ThreadTeam& team);
  void clear_offsets(ThreadTeam& team);

  /// The anchor, by wire or by form, of which the circuit has `count`. Those without an unknown get
  /// 0.
  [[nodiscard]] std::vector<double> values(std::size_t count) const;

  /// Sets the anchor from values by wire or by form. `update_gradients_and_steps` must follow.
  void start_from(std::span<const double> values);

  /// After restoring, `update_gradients_and_steps` must follow.
  void transfer(Archive& archive) { archive(side_.anchors, side_.scales, side_.offsets); }

 private:
  /// Adds up what `work` returns for the bundles of each chunk, in a fixed order.
  template <typename Work>
  Sums sum_chunks(ThreadTeam& team, const Work& work);

  Unknowns side_;
  /// By position, up to the last that is not padding: its wire or its form.
  std::vector<std::uint32_t> circuit_indices_;
  std::vector<Sums> chunk_sums_;
};

}  // namespace efce::pdhg
