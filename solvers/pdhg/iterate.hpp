// The primal or the dual half of PDHG's point, in one piece of a circuit.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "solvers/pdhg/junction_iterate.hpp"

namespace efce::pdhg {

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
///
/// The variables of inputs and the prices of outputs are *shared*: they are copies of a
/// `JunctionIterate`'s, and only add to its gradients. Calls for different chunks may run at once.
class Iterate {
 public:
  struct Definition {
    double cost = 0;
    bool is_free = false;
    /// The unknown's wire or form.
    std::uint32_t place = 0;
    /// The unknown's junction, if it is shared.
    Junction junction;
  };

  Iterate() = default;
  /// `define` is asked about each row of the matrix, of which `shared` are shared. Only a side that
  /// `reflects` keeps its reflections. Gradients and steps must be updated next.
  template <typename Define>
  Iterate(SlicedMatrix matrix, std::size_t shared, bool reflects, const CircuitSide& whole,
          const Define& define)
      : Iterate(std::move(matrix), shared, reflects) {
    const std::vector<std::uint32_t> positions = std::move(side_.matrix.positions);
    for (const auto row : indices(positions.size())) set(positions[row], whole, define(row));
  }

  [[nodiscard]] std::size_t chunk_count() const { return side_.matrix.chunk_count(); }
  /// What the other side steps against: the offsets, or their reflections 2 T(v) - v.
  [[nodiscard]] const std::vector<float>& shown() const {
    return side_.reflections.empty() ? side_.offsets : side_.reflections;
  }
  /// The offsets are all of a side's state between restarts.
  [[nodiscard]] std::vector<float>& offsets() { return side_.offsets; }

  void step(std::size_t chunk, const Iterate& other, Step step) {
    take_step(side_, other.shown().data(), step, side_.matrix.bundles(chunk));
  }
  [[nodiscard]] Sums measure_move(std::size_t chunk) const {
    return pdhg::measure_move(side_, side_.matrix.bundles(chunk));
  }
  /// Adds the offsets to the anchors and clears them, adapts the scales, and copies both into
  /// `whole`.
  void move_anchors(std::size_t chunk, const Adaptation& adaptation, CircuitSide& whole);
  /// Works out a chunk's gradients and steps from both sides' anchors and scales.
  Sums update_gradients_and_steps(std::size_t chunk, const Iterate& other) {
    return pdhg::update_gradients_and_steps(side_, other.side_, side_.matrix.bundles(chunk));
  }

  [[nodiscard]] Snapshot snapshot() const;
  /// Sets the anchors to 0, here and in `whole`.
  void clear_anchors(CircuitSide& whole);
  void clear_costs();

  /// How many bundles the shared unknowns fill. The methods below take some of them, from 0.
  [[nodiscard]] std::uint32_t shared_bundle_count() const {
    return side_.matrix.shared_bundles().size();
  }
  /// These two methods set the shared unknowns from the junctions of this side.
  void copy_shown(Bundles bundles, const JunctionIterate& junctions);
  void copy_anchors_and_scales(const JunctionIterate& junctions);
  /// Adds to the terms of `JunctionIterate::step`.
  void add_step_terms(Bundles bundles, const Iterate& other, const JunctionIterate& junctions,
                      ExactSums& terms);
  /// Adds to the terms of `JunctionIterate::update_gradients_and_steps`. Returns the sum of the
  /// shared unknowns' costs times their anchors.
  double add_restart_terms(const Iterate& other, const JunctionIterate& junctions,
                           ExactSums& terms) const;

 private:
  Iterate(SlicedMatrix matrix, std::size_t shared, bool reflects);
  void set(std::uint32_t position, const CircuitSide& whole, Definition definition) {
    side_.costs[position] = definition.cost;
    if (position >= first_shared()) {
      junctions_[position - first_shared()] = definition.junction;
      return;
    }
    places_[position] = definition.place;
    side_.lower_bounds[position] = definition.is_free ? -std::numeric_limits<float>::infinity() : 0;
    side_.anchors[position] = whole.anchors[definition.place];
    side_.scales[position] = whole.scales[definition.place];
    side_.magnitudes[position] = whole.magnitudes[definition.place];
  }
  [[nodiscard]] std::size_t first_shared() const {
    return side_.matrix.shared_bundles().first * SlicedMatrix::kLanes;
  }

  [[nodiscard]] Range<std::uint32_t> shared_in(Bundles bundles) const;

  Unknowns side_;
  /// The wire or the form at each position, up to the last that is neither padding nor shared.
  std::vector<std::uint32_t> places_;
  /// The junction of each shared position.
  std::vector<Junction> junctions_;
  std::vector<float> products_;
};

}  // namespace efce::pdhg
