#include "solvers/pdhg/iterate.hpp"

#include <algorithm>
#include <cmath>

namespace efce::pdhg {
namespace {

constexpr std::size_t kBundle = SlicedMatrix::kLanes;

}  // namespace

Iterate::Iterate(SlicedMatrix matrix, std::size_t shared, bool reflects)
    : side_{std::move(matrix)},
      places_(side_.matrix.positions.size() - shared),
      junctions_(shared),
      products_(side_.matrix.shared_bundles().size() * kBundle) {
  const std::size_t positions = side_.matrix.position_count();
  for (auto* array : {&side_.costs, &side_.anchors}) array->resize(positions);
  for (auto* array : {&side_.magnitudes, &side_.scales, &side_.steps, &side_.gradients,
                      &side_.lower_bounds, &side_.offsets})
    array->resize(positions);
  if (reflects) side_.reflections.resize(positions);
}

void Iterate::move_anchors(std::size_t chunk, const Adaptation& adaptation, CircuitSide& whole) {
  const Bundles bundles = side_.matrix.bundles(chunk);
  pdhg::move_anchors(side_, adaptation, bundles);
  const std::size_t last = std::min(bundles.last * kBundle, places_.size());
  for (std::size_t position = bundles.first * kBundle; position < last; ++position) {
    whole.anchors[places_[position]] = side_.anchors[position];
    whole.scales[places_[position]] = side_.scales[position];
  }
}

Snapshot Iterate::snapshot() const {
  const auto count = std::ssize(places_);
  return {places_,
          {side_.anchors.begin(), side_.anchors.begin() + count},
          {side_.scales.begin(), side_.scales.begin() + count}};
}

void Iterate::clear_anchors(CircuitSide& whole) {
  std::ranges::fill(side_.anchors, 0);
  for (const auto place : places_) whole.anchors[place] = 0;
}

void Iterate::clear_costs() { std::ranges::fill(side_.costs, 0); }

Range<std::uint32_t> Iterate::shared_in(Bundles bundles) const {
  return {bundles.first * SlicedMatrix::kLanes,
          std::min<std::uint32_t>(bundles.last * kBundle, junctions_.size())};
}

void Iterate::copy_shown(Bundles bundles, const JunctionIterate& junctions) {
  std::vector<float>& shown = side_.reflections.empty() ? side_.offsets : side_.reflections;
  float* const shared = shown.data() + first_shared();
  for (const auto i : shared_in(bundles)) shared[i] = junctions.shown(junctions_[i]);
}

void Iterate::copy_anchors_and_scales(const JunctionIterate& junctions) {
  for (const auto i : indices(junctions_.size())) {
    side_.anchors[first_shared() + i] = junctions.whole.anchors[junctions_[i]];
    side_.scales[first_shared() + i] = junctions.whole.scales[junctions_[i]];
  }
}

void Iterate::add_step_terms(Bundles bundles, const Iterate& other,
                             const JunctionIterate& junctions, ExactSums& terms) {
  const std::uint32_t first = side_.matrix.shared_bundles().first;
  multiply(side_.matrix, other.shown().data(), {first + bundles.first, first + bundles.last},
           &products_[bundles.first * kBundle]);
  for (const auto i : shared_in(bundles))
    terms.add(junctions.place_of(junctions_[i]), products_[i]);
}

double Iterate::add_restart_terms(const Iterate& other, const JunctionIterate& junctions,
                                  ExactSums& terms) const {
  const SlicedMatrix& matrix = side_.matrix;
  double objective = 0;
  for (const auto i : indices(junctions_.size())) {
    const std::size_t position = first_shared() + i;
    const std::size_t bundle = position / kBundle;
    const std::size_t lane = position % kBundle;
    double gradient = side_.costs[position];
    double scaled_row_norm = 0;
    for (auto slice = matrix.slices.starts[bundle]; slice < matrix.slices.starts[bundle + 1];
         ++slice) {
      double coefficient = matrix.slices.items[slice].coefficients[lane];
      if (!matrix.remainders.empty()) coefficient += matrix.remainders[slice][lane];
      const std::uint32_t source = matrix.slices.items[slice].sources[lane];
      gradient += coefficient * other.side_.anchors[source];
      scaled_row_norm += std::abs(coefficient) * other.side_.scales[source];
    }
    const std::size_t place = junctions.place_of(junctions_[i]);
    terms.add(2 * place, gradient);
    terms.add(2 * place + 1, scaled_row_norm);
    objective += side_.costs[position] * side_.anchors[position];
  }
  return objective;
}

}  // namespace efce::pdhg
