// The subcircuit that PDHG steps. At an optimum few of the deviators' choices have a price,
// and under a tenth of the terms lie between those and the constraints or the objective.
//
// An inequality is a constraint, or a form of a maximum. It is *idle* if its price is 0 and its
// slack is 0, or over twice what it lost in the last epoch. It *rests* once it has been idle at
// enough restarts in a row, and needs longer each time that it is found broken while resting.
//
// The objective is *live*, and so is a constraint that does not rest. A gate is live if a live form
// reads it, and so are its forms, but for those that rest. A live maximum always keeps its largest
// form. All else is *dead*: it has the price 0, and its wires follow from those that they read. In
// a layered circuit, an output is live if a live form of any piece reads its junction.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solvers/circuit/circuit_lp.hpp"
#include "solvers/circuit/levels.hpp"

namespace efce::pdhg {

class WorkingSet {
 public:
  /// An inequality that is broken by no more than `negligible` counts as met. Nothing is live yet.
  WorkingSet(const Circuit& circuit, double negligible);

  [[nodiscard]] const SubCircuit& live() const { return live_; }
  /// The linear program of the live subcircuit.
  [[nodiscard]] CircuitLp program(int threads = 1) { return writer_.write(live_, threads); }

  /// Works out the other wires from the inputs and the variables of `program`, which must be right
  /// in `values`, and then the outputs. `values` has a number for each wire. A split keeps its
  /// shares.
  void evaluate_dead_gates(std::span<double> values, std::span<double> outputs = {},
                           int threads = 1);
  /// Chooses the live subcircuit anew after `evaluate_dead_gates`, and sets the prices of what has
  /// died to 0. An output that is live is given a positive number, and 1 is found for each input
  /// that is read. Returns whether the subcircuit has changed.
  bool update(std::span<const double> values, std::span<double> prices, Ends ends = {},
              int threads = 1);

  /// From `hold` to `release`, inequalities wake but none goes to rest. `release` then brings back
  /// the subcircuit of before.
  void hold() { held_ = live_; }
  void release() { live_ = std::exchange(held_, {}); }

  void transfer(Archive& archive) { archive(live_, held_, inequalities_); }

 private:
  struct Inequality {
    float slack = 0;
    /// The restarts in a row at which the inequality was idle, and how many it takes to rest. Each
    /// starts at rest, so that the whole circuit is never laid out for stepping.
    std::uint8_t idle = 1;
    std::uint8_t patience = 1;
  };

  class Chooser;

  void evaluate_dead_gates(Range<std::uint32_t> gates, std::span<double> values) const;
  [[nodiscard]] bool is_resting(Form form) const {
    return inequalities_[form].idle >= inequalities_[form].patience;
  }
  /// Takes note of the inequality's state, and returns whether it rests.
  bool rests(Form form, double slack, double price);

  const Circuit& circuit_;
  double negligible_;
  LpWriter writer_;
  Waves waves_;
  SubCircuit live_;
  /// The subcircuit at `hold`, which has no gates at other times.
  SubCircuit held_;
  /// The state of each form's inequality.
  std::vector<Inequality> inequalities_;
};

}  // namespace efce::pdhg
