// The half of PDHG's point that lies between the pieces of a circuit.
#pragma once

#include <span>
#include <vector>

#include "solvers/circuit/layered_circuit.hpp"
#include "solvers/pdhg/circuit_side.hpp"
#include "solvers/pdhg/kernels.hpp"

namespace efce::pdhg {

/// A live junction has a free variable, and a row that sets it to the sum of the outputs to it.
/// This is those variables, or those rows' prices, stepped as an `Iterate` is. Every rank has them
/// all. The pieces' coefficients come in as *terms*, summed over all ranks, by a junction's *place*
/// among the live ones.
class JunctionIterate {
 public:
  explicit JunctionIterate(bool is_primal) : is_primal_(is_primal) {}

  /// Makes those junctions live whose number in `readers` is positive.
  void choose_live(std::span<const double> readers);
  /// Goes back to the anchor.
  void clear_offsets();
  [[nodiscard]] std::size_t live_count() const { return live_.size(); }
  [[nodiscard]] bool is_live(Junction junction) const { return places_[junction] != kNoIndex; }
  [[nodiscard]] std::size_t place_of(Junction junction) const { return places_[junction]; }
  [[nodiscard]] float shown(Junction junction) const { return shown_[places_[junction]]; }

  /// `terms` has what the other side's offsets add to each gradient. Calls for different places may
  /// run at once.
  void step(Range<std::uint32_t> places, const ExactSums& terms, const JunctionIterate& other,
            Step step);
  [[nodiscard]] Sums measure_move() const;
  void move_anchors(const Adaptation& adaptation);
  /// `terms` has a gradient and then a scaled row norm for each place.
  Sums update_gradients_and_steps(const ExactSums& terms, const JunctionIterate& other);

  void transfer(Archive& archive) { archive(whole, live_, places_, offsets_, shown_); }

  CircuitSide whole;

 private:
  /// The coefficient of the other side's unknown at the same junction, in this side's gradient.
  [[nodiscard]] double coefficient() const { return is_primal_ ? -1 : 1; }

  bool is_primal_;
  std::vector<Junction> live_;
  /// The place of each junction, or `kNoIndex` if it is not live.
  std::vector<std::uint32_t> places_;
  /// These four arrays have a number for each place.
  std::vector<double> gradients_;
  std::vector<double> steps_;
  std::vector<double> offsets_;
  std::vector<float> shown_;
};

}  // namespace efce::pdhg
