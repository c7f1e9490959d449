// One side of a linear program's saddle point, as PDHG moves it.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "model/archive.hpp"
#include "solvers/lp/kernels.hpp"
#include "solvers/team.hpp"

namespace efce::lp {

/// The variables, or the prices of the rows. Each side descends a gradient that is its costs plus
/// its matrix times the other side's values, so one class serves both.
///
/// The *anchor* is the point of the last restart. It and its gradient are worked out in double
/// precision. Steps work on the *offset* from it in single precision, which halves their traffic
/// and costs no accuracy, as offsets shrink with the error that is left.
///
/// Each unknown has a step of its own: its *size* over the sum of its absolute weights times the
/// other side's sizes. By Schur's test that is stable for any positive sizes, and it is fastest
/// if they are the distances still to go. So sizes follow how far each unknown has lately moved.
class Side {
 public:
  struct Definition {
    /// Its wire or its form in the circuit.
    std::uint32_t pin = 0;
    double cost = 0;
    bool is_free = false;
    /// A guess at the size of its value. Only its ratio to the others' matters.
    double magnitude = 1;
  };

  Side() = default;
  /// `define` is asked about each row of the matrix. Only a side that `reflects` keeps its
  /// `reflections`.
  Side(SlicedMatrix matrix, bool reflects, const std::function<Definition(std::uint32_t)>& define);

  /// How many threads are worth having. Every member of a team makes each call that takes one.
  [[nodiscard]] int team_size(int threads) const;

  void step(const std::vector<float>& other, Step step, Team& team);
  [[nodiscard]] const std::vector<float>& offsets() const { return own_.offsets; }
  /// Where the last step began, reflected in where it landed.
  [[nodiscard]] const std::vector<float>& reflections() const { return own_.reflections; }

  /// A restart is `move_anchor` on both sides, and then `survey` and `clear_offsets` on both.
  void move_anchor(Team& team);
  /// Works out gradients and steps from both sides' anchors and sizes.
  Sums survey(const Side& other, Team& team);
  void clear_offsets(Team& team);

  /// The anchor, by pin. Pins that have no unknown get 0.
  [[nodiscard]] std::vector<double> values(std::size_t pin_count) const;

  /// Sets the anchor from values by pin. A `survey` must follow.
  void start_from(std::span<const double> values);

  /// `survey` restores the rest.
  void transfer(Archive& archive) { archive(own_.anchors, own_.sizes, own_.offsets); }

 private:
  /// Adds up what `work` returns for the blocks of each chunk, in a fixed order.
  template <typename Work>
  Sums sum_chunks(Team& team, const Work& work);

  Unknowns own_;
  /// By slot, up to the last that is not padding.
  std::vector<std::uint32_t> pins_;
  std::vector<Sums> chunk_sums_;
};

}  // namespace efce::lp
