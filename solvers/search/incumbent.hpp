// The best safe plan and the lowest upper bound so far. Every solver offers its points here, where
// they are evaluated afresh in double precision, so no answer rests on a solver's own arithmetic.
#pragma once

#include <span>
#include <vector>

#include "base/archive.hpp"
#include "solvers/circuit/layered_circuit.hpp"
#include "solvers/search/criteria.hpp"

namespace efce {

class Incumbent {
 public:
  /// Where the best plan came from.
  enum class Source : std::uint8_t { kBlueprint, kEarlier, kSolver };

  /// Starts with the bound from prices of 0, and in `Mode::kRefine` with the blueprint as its plan.
  Incumbent(LayeredCircuit circuit, const TerminationCriteria& criteria);

  /// Takes shares as `score_plan` does, and returns their score.
  Score offer_plan(std::span<const double> shares) { return offer_plan(ByPiece{shares}); }
  Score offer_plan(const ByPiece& shares);
  /// Takes prices as `bound_objective` does, and returns their bound.
  double offer_prices(std::span<const double> prices) { return offer_prices(ByPiece{prices}); }
  double offer_prices(const ByPiece& prices);
  /// Takes a bound that is already proven.
  void tighten_bound(double upper_bound);
  /// Takes the score and the bound that an earlier solve of the same problem proved.
  void offer_earlier(const Score& score, double upper_bound);

  [[nodiscard]] const TerminationCriteria& criteria() const { return criteria_; }
  [[nodiscard]] bool converged() const { return criteria_.is_met(merit_, upper_bound_); }
  void throw_if_infeasible() const {
    if (criteria_.proves_infeasible(upper_bound_)) throw Infeasible();
  }
  /// Whether the best plan is safe to rounding.
  [[nodiscard]] bool is_exact() const {
    return merit_.feasibility == 0 && criteria_.is_exact(score_);
  }
  /// Whether no more search could be of use.
  [[nodiscard]] bool is_final() const { return converged() && is_exact(); }
  /// How often a plan has been the best so far.
  [[nodiscard]] std::int64_t improvements() const { return improvements_; }
  [[nodiscard]] Merit merit() const { return merit_; }
  [[nodiscard]] double upper_bound() const { return upper_bound_; }
  /// The score of the best plan, before it is mixed with the blueprint.
  [[nodiscard]] const Score& score() const { return score_; }
  /// The answer is this factor times the best plan, plus the rest times the blueprint.
  [[nodiscard]] double mixing_factor() const { return criteria_.safe_factor(score_); }
  [[nodiscard]] Source source() const { return source_; }
  /// The share of each of a piece's `entries`, if the best plan is a solver's.
  [[nodiscard]] const std::vector<double>& shares(std::size_t piece = 0) const {
    return shares_[piece];
  }

  /// Save or restore the state, as `Solver::transfer` and `Solver::transfer_piece` do.
  void transfer(Archive& archive);
  void transfer_piece(std::size_t piece, Archive& archive) { archive(shares_[piece]); }

 private:
  [[nodiscard]] bool may_be_infeasible() const {
    return criteria_.least_welfare > -kInfinity && merit_.feasibility < 0;
  }
  /// Where no plan is feasible the prices grow without end, but they point to the proof of that
  /// long before they give it. This tries them at a far larger size.
  void seek_proof_of_infeasibility(const ByPiece& prices);
  /// Returns whether the plan is the best so far.
  bool take_if_better(const Score& score, Source source);

  LayeredCircuit circuit_;
  TerminationCriteria criteria_;
  Source source_ = Source::kBlueprint;
  std::vector<std::vector<double>> shares_;
  Score score_;
  Merit merit_;
  double upper_bound_ = kInfinity;
  std::int64_t improvements_ = 0;
};

}  // namespace efce
