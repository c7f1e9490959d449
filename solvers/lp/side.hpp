// One side of a linear program's saddle point, as PDHG moves it.
#pragma once

#include <cstdint>
#include <vector>

#include "model/archive.hpp"
#include "solvers/lp/sliced_matrix.hpp"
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
  /// Sums over all unknowns at the anchor.
  struct Survey {
    /// Of costs times values.
    double objective = 0;
    /// By how much the gradient rules out an optimum whatever the values are. For the prices, this
    /// is by how much the variables break the rows.
    double residual = 0;
    /// The squared length of the move from the anchor before, in the norm of the new steps.
    double squared_move = 0;
    /// The same for the magnitudes.
    double squared_magnitude = 0;
  };

  Side() = default;
  /// Only a side that `reflects` keeps its `reflections`.
  Side(SlicedMatrix matrix, bool reflects);

  /// `magnitude` is a guess at the size of its value. Only its ratio to the others' matters.
  void define(std::uint32_t unknown, double cost, bool is_free, double magnitude);

  /// The next offset is these parts of where a step lands and of where it began.
  struct Blend {
    float landing = 1;
    float origin = 0;
  };

  /// How many threads are worth having. Every member of a team makes each call that takes one.
  [[nodiscard]] int team_size(int threads) const;

  /// A projected gradient step against the other side's offsets, `scale` times the steps long.
  void step(const std::vector<float>& other, float scale, Blend blend, Team& team);
  [[nodiscard]] const std::vector<float>& offsets() const { return offsets_; }
  /// Where the last step began, reflected in where it landed.
  [[nodiscard]] const std::vector<float>& reflections() const { return reflections_; }

  /// A restart is `move_anchor` on both sides, and then `survey` and `clear_offsets` on both.
  void move_anchor(Team& team);
  /// Works out gradients and steps from both sides' anchors and sizes.
  Survey survey(const Side& other, Team& team);
  void clear_offsets(Team& team);

  /// At the anchor.
  [[nodiscard]] double value(std::uint32_t unknown) const {
    return anchors_[matrix_.slots[unknown]];
  }

  /// `survey` restores the rest.
  void transfer(Archive& archive) { archive(anchors_, sizes_, offsets_); }

 private:
  [[nodiscard]] Range<std::uint32_t> slots(std::size_t chunk) const;

  /// Adds up what `work` returns for each chunk, in a fixed order.
  template <typename Work>
  Survey sum_chunks(Team& team, const Work& work);

  SlicedMatrix matrix_;
  std::vector<Survey> chunk_sums_;
  // All by slot.
  std::vector<double> costs_;
  std::vector<double> anchors_;
  std::vector<float> magnitudes_;
  std::vector<float> sizes_;
  std::vector<float> steps_;
  std::vector<float> gradients_;
  /// The least offsets: minus the anchor, or minus infinity for a free unknown.
  std::vector<float> floors_;
  std::vector<float> offsets_;
  std::vector<float> reflections_;
};

}  // namespace efce::lp
