// The primal or the dual half of PDHG's point.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "base/archive.hpp"
#include "solvers/parallel/thread_team.hpp"
#include "solvers/pdhg/kernels.hpp"

namespace efce::pdhg {

/// One side's unknowns in the whole circuit, live or not, by wire or by form. `Iterate` explains
/// them.
struct CircuitSide {
  explicit CircuitSide(std::vector<float> guesses);

  /// Guesses at the sizes of the values, of which only the ratios matter.
  std::vector<float> magnitudes;
  std::vector<float> scales;
  std::vector<double> anchors;

  void transfer(Archive& archive) { archive(scales, anchors); }
};

/// The live variables, or the prices of the rows. Each side descends a gradient that is its costs
/// plus its matrix times the other side's values, so one class serves both.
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
    double cost = 0;
    bool is_free = false;
  };

  Iterate() = default;
  /// `places` has the wire or the form of each row of the matrix, and `define` is asked about each
  /// row. Only a side that `reflects` keeps its `reflections`. `update_gradients_and_steps` must
  /// follow.
  template <typename Place, typename Define>
  Iterate(SlicedMatrix matrix, bool reflects, const CircuitSide& whole,
          const std::vector<Place>& places, const Define& define)
      : Iterate(std::move(matrix), reflects) {
    const std::vector<std::uint32_t> positions = std::move(side_.matrix.positions);
    for (const auto row : indices(positions.size()))
      set(positions[row], whole, places[row], define(row));
  }

  /// How many of the threads are worth having. A call that takes a team must be made by all of its
  /// members.
  [[nodiscard]] int team_size(int threads) const;

  /// One step of every unknown, against the other side's offsets or reflections.
  void step(const std::vector<float>& other, Step step, ThreadTeam& team);
  [[nodiscard]] const std::vector<float>& offsets() const { return side_.offsets; }
  /// 2 T(v) - v for the last step, as an offset from the anchor.
  [[nodiscard]] const std::vector<float>& reflections() const { return side_.reflections; }

  /// Adds the offsets to the anchors and clears them, adapts the scales, and copies both into
  /// `whole`. Returns the squared length of the move. `update_gradients_and_steps` must follow,
  /// once the other side has moved too.
  double move_anchor(CircuitSide& whole, ThreadTeam& team);
  /// Works out gradients and steps from both sides' anchors and scales.
  Sums update_gradients_and_steps(const Iterate& other, ThreadTeam& team);

  /// For an iterate that was made from the same anchors and scales.
  void transfer(Archive& archive) { archive(side_.offsets); }

 private:
  Iterate(SlicedMatrix matrix, bool reflects);
  void set(std::uint32_t position, const CircuitSide& whole, std::uint32_t place,
           Definition definition) {
    places_[position] = place;
    side_.costs[position] = definition.cost;
    side_.lower_bounds[position] = definition.is_free ? -std::numeric_limits<float>::infinity() : 0;
    side_.anchors[position] = whole.anchors[place];
    side_.scales[position] = whole.scales[place];
    side_.magnitudes[position] = whole.magnitudes[place];
  }

  /// Adds up what `work` returns for the bundles of each chunk, in a fixed order.
  template <typename Work>
  Sums sum_chunks(ThreadTeam& team, const Work& work);

  Unknowns side_;
  /// By position, up to the last that is not padding: its wire or its form.
  std::vector<std::uint32_t> places_;
  std::vector<Sums> chunk_sums_;
};

}  // namespace efce::pdhg
