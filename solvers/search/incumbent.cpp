#include "solvers/search/incumbent.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include <fmt/format.h>

namespace efce {
namespace {

void require_length(std::span<const double> offer, std::size_t count, const char* item) {
  if (offer.size() == count) return;
  throw SystemError(
      fmt::format("a solver offered {} numbers, but the circuit needs one for each {}: {}",
                  offer.size(), item, count));
}

bool are_finite(const ByPiece& offer, Ranks& ranks) {
  return !ranks.any(std::ranges::any_of(offer, [](std::span<const double> values) {
    return !std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
  }));
}

/// Sets `kept` to the share of each of the circuit's entries.
void keep_shares(const Circuit& circuit, std::span<const double> shares,
                 std::vector<double>& kept) {
  kept.clear();
  kept.reserve(circuit.entries.size());
  for (const auto gate : indices(circuit.gates.size())) {
    if (circuit.gates[gate] != Gate::kSplit) continue;
    // Shares that are all 0 are stored as 1s. In the whole table they would also be even over the
    // actions that presolve dropped.
    const auto split = shares.subspan(circuit.first_wire[gate], circuit.wires(gate).size());
    const bool is_even = std::ranges::none_of(split, [](double share) { return share > 0; });
    for (const double share : split) kept.push_back(is_even ? 1 : std::max(0.0, share));
  }
}

}  // namespace

Incumbent::Incumbent(LayeredCircuit circuit, const TerminationCriteria& criteria)
    : circuit_(std::move(circuit)),
      criteria_(criteria),
      shares_(circuit_.pieces().size()),
      score_{criteria.blueprint_welfare} {
  if (criteria.mode == Mode::kRefine) merit_ = criteria.merit(score_);
  std::size_t most_forms = 0;
  for (const auto piece : circuit_.pieces())
    most_forms = std::max(most_forms, circuit_.circuit(piece).form_count());
  const std::vector<double> zeros(most_forms);
  ByPiece prices;
  for (const auto piece : circuit_.pieces())
    prices.emplace_back(zeros.data(), circuit_.circuit(piece).form_count());
  offer_prices(prices);
}

Score Incumbent::offer_plan(const ByPiece& shares) {
  for (const auto piece : circuit_.pieces())
    require_length(shares.at(piece), circuit_.circuit(piece).wire_count(), "wire");
  const Score hopeless{criteria_.blueprint_welfare, kInfinity, kInfinity};
  if (!are_finite(shares, circuit_.ranks())) return hopeless;
  std::vector<std::vector<double>> broken(may_be_infeasible() ? shares.size() : 0);
  const Score score = score_plan(circuit_, shares, broken);
  if (std::isnan(score.welfare)) return hopeless;
  // No solver prices a constraint that presolve has left without a choice.
  if (may_be_infeasible()) seek_proof_of_infeasibility(ByPiece(broken.begin(), broken.end()));
  if (take_if_better(score, Source::kSolver)) {
    circuit_.for_each_piece([&](std::size_t piece) {
      keep_shares(circuit_.circuit(piece), shares[piece], shares_[piece]);
    });
  }
  return score;
}

double Incumbent::offer_prices(const ByPiece& prices) {
  for (const auto piece : circuit_.pieces())
    require_length(prices.at(piece), circuit_.circuit(piece).form_count(), "form");
  if (!are_finite(prices, circuit_.ranks())) return kInfinity;
  const double bound = bound_objective(circuit_, prices);
  if (std::isnan(bound)) return kInfinity;
  tighten_bound(bound);
  if (may_be_infeasible()) seek_proof_of_infeasibility(prices);
  return bound;
}

void Incumbent::seek_proof_of_infeasibility(const ByPiece& prices) {
  // The bound's rounding grows with the prices, so they stop far short of swamping its margin.
  constexpr double kFactor = 1e5;
  constexpr double kLargestPrice = 1e3;
  const auto is_huge = [](double price) { return price > kLargestPrice; };
  if (circuit_.ranks().any(
          std::ranges::any_of(prices, [&](auto own) { return std::ranges::any_of(own, is_huge); })))
    return;
  std::vector<std::vector<double>> larger;
  for (const std::span<const double> own : prices) {
    for (double& price : larger.emplace_back(own.begin(), own.end())) price *= kFactor;
  }
  const double bound = bound_objective(circuit_, ByPiece(larger.begin(), larger.end()));
  if (criteria_.proves_infeasible(bound)) tighten_bound(bound);
}

void Incumbent::transfer(Archive& archive) {
  if (circuit_.whole() != nullptr) transfer_piece(0, archive);
  archive(source_, score_, merit_, upper_bound_);
}

void Incumbent::offer_earlier(const Score& score, double upper_bound) {
  tighten_bound(upper_bound);
  take_if_better(score, Source::kEarlier);
}

bool Incumbent::take_if_better(const Score& score, Source source) {
  const Merit merit = criteria_.merit(score, upper_bound_);
  if (criteria_.mode == Mode::kRefine && merit.welfare < criteria_.blueprint_welfare) return false;
  // An exact plan beats one that is not, if it has converged or gives up less than the tolerance.
  // The blueprint has only the first advantage, or it would keep polishing from a plan to start at.
  const bool are_both_found = source != Source::kBlueprint && source_ != Source::kBlueprint;
  const auto standing = [&](const Merit& own, const Score& its_score) {
    const bool is_met = criteria_.is_met(own, upper_bound_);
    const bool is_exact = criteria_.is_exact(its_score);
    return std::tuple(own.feasibility, is_met, is_met && is_exact,
                      own.welfare + (is_exact && are_both_found ? criteria_.solver_tolerance : 0));
  };
  if (!(standing(merit, score) > standing(merit_, score_))) return false;
  ++improvements_;
  source_ = source;
  score_ = score;
  merit_ = merit;
  return true;
}

void Incumbent::tighten_bound(double upper_bound) {
  upper_bound_ = std::min(upper_bound_, upper_bound);
  if (source_ == Source::kBlueprint) return;
  // The best plan may overshoot the new bound so far that the blueprint is the better answer.
  merit_ = criteria_.merit(score_, upper_bound_);
  if (criteria_.mode == Mode::kRefine)
    take_if_better({criteria_.blueprint_welfare}, Source::kBlueprint);
}

}  // namespace efce
