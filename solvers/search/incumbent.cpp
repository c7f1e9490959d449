#include "solvers/search/incumbent.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace efce {
namespace {

void require_length(std::span<const double> offer, std::size_t count, const char* item) {
  if (offer.size() == count) return;
  throw SystemError(
      fmt::format("a solver offered {} numbers, but the circuit needs one for each {}: {}",
                  offer.size(), item, count));
}

bool are_finite(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

}  // namespace

Incumbent::Incumbent(const Circuit& circuit, const TerminationCriteria& criteria)
    : circuit_(circuit), criteria_(criteria), score_{criteria.blueprint_welfare} {
  if (criteria.mode == Mode::kRefine) merit_ = criteria.merit(score_);
  offer_prices(std::vector<double>(circuit.form_count()));
}

Score Incumbent::offer_plan(std::span<const double> shares) {
  require_length(shares, circuit_.wire_count(), "wire");
  if (!are_finite(shares)) return {criteria_.blueprint_welfare, kInfinity, kInfinity};
  const Score score = score_plan(circuit_, shares);
  if (take_if_better(score, Source::kSolver)) {
    shares_.clear();
    shares_.reserve(circuit_.entries.size());
    for (const auto gate : indices(circuit_.gates.size())) {
      if (circuit_.gates[gate] != Gate::kSplit) continue;
      // Shares that are all 0 are stored as 1s. In the whole table they would also be even over the
      // actions that presolve dropped.
      const auto split = shares.subspan(circuit_.first_wire[gate], circuit_.wires(gate).size());
      const bool is_even = std::ranges::none_of(split, [](double share) { return share > 0; });
      for (const double share : split) shares_.push_back(is_even ? 1 : std::max(0.0, share));
    }
  }
  return score;
}

double Incumbent::offer_prices(std::span<const double> prices) {
  require_length(prices, circuit_.form_count(), "form");
  if (!are_finite(prices)) return kInfinity;
  const double bound = bound_objective(circuit_, prices);
  tighten_bound(bound);
  return bound;
}

void Incumbent::offer_earlier(const Score& score, double upper_bound) {
  tighten_bound(upper_bound);
  take_if_better(score, Source::kEarlier);
}

double Incumbent::mixing_factor() const {
  const double safe = criteria_.safe_factor(score_);
  if (seeks_equilibrium(criteria_.mode) || criteria_.overshoot(merit_.welfare, upper_bound_) == 0)
    return safe;
  const double room = std::max(0.0, upper_bound_ - criteria_.blueprint_welfare);
  return room > 0 ? room / (score_.welfare - criteria_.blueprint_welfare) : 0;
}

Merit Incumbent::merit_of(const Score& score) const {
  Merit merit = criteria_.merit(score);
  if (seeks_equilibrium(criteria_.mode))
    merit.feasibility -= criteria_.overshoot(merit.welfare, upper_bound_);
  return merit;
}

bool Incumbent::take_if_better(const Score& score, Source source) {
  const Merit merit = merit_of(score);
  if (!(merit > merit_)) return false;
  source_ = source;
  score_ = score;
  merit_ = merit;
  return true;
}

void Incumbent::tighten_bound(double upper_bound) {
  upper_bound_ = std::min(upper_bound_, upper_bound);
  if (source_ != Source::kBlueprint) merit_ = merit_of(score_);
}

}  // namespace efce
