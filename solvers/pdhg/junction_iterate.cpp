#include "solvers/pdhg/junction_iterate.hpp"

#include <cmath>

namespace efce::pdhg {
namespace {

// The rules call these by the names that Highway gives them for vectors.
double MulAdd(double factor, double other, double term) { return factor * other + term; }
double NegMulAdd(double factor, double other, double term) { return term - factor * other; }
double Abs(double value) { return std::abs(value); }

#include "solvers/pdhg/rules.hpp"

}  // namespace

void JunctionIterate::choose_live(std::span<const double> readers) {
  live_.clear();
  places_.assign(readers.size(), kNoIndex);
  for (const Junction junction : indices<Junction>(readers.size())) {
    if (readers[junction] > 0) {
      places_[junction] = live_.size();
      live_.push_back(junction);
    } else if (!is_primal_) {
      whole.anchors[junction] = 0;
    }
  }
  clear_offsets();
}

void JunctionIterate::clear_offsets() {
  offsets_.assign(live_.size(), 0);
  shown_.assign(live_.size(), 0);
}

void JunctionIterate::step(Range<std::uint32_t> places, const ExactSums& terms,
                           const JunctionIterate& other, Step step) {
  for (const auto place : places) {
    const double gradient = gradients_[place] + terms[place] + coefficient() * other.shown_[place];
    const double origin = offsets_[place];
    const double landing = descend(origin, step.factor * steps_[place], gradient);
    offsets_[place] = blend<double>(step.landing, landing, step.origin, origin);
    shown_[place] = static_cast<float>(is_primal_ ? reflect(landing, origin) : offsets_[place]);
  }
}

Sums JunctionIterate::measure_move() const {
  Sums sums;
  for (const auto place : indices(live_.size())) {
    const double magnitude = whole.magnitudes[live_[place]];
    sums.squared_move += offsets_[place] * offsets_[place] / steps_[place];
    sums.squared_magnitude += magnitude * magnitude / steps_[place];
    const double value = whole.anchors[live_[place]] + offsets_[place];
    sums.squared_value += value * value / steps_[place];
  }
  return sums;
}

void JunctionIterate::move_anchors(const Adaptation& adaptation) {
  for (const auto place : indices(live_.size())) {
    const Junction junction = live_[place];
    float& scale = whole.scales[junction];
    const double offset = std::exchange(offsets_[place], 0);
    const double anchor = whole.anchors[junction] += offset;
    const double floor =
        adaptation.reserve * whole.magnitudes[junction] + adaptation.proportion * std::abs(anchor);
    scale = static_cast<float>(
        adapt_scale<double>(scale, offset, floor, adaptation.enlargement, adaptation.rate));
  }
}

Sums JunctionIterate::update_gradients_and_steps(const ExactSums& terms,
                                                 const JunctionIterate& other) {
  gradients_.resize(live_.size());
  steps_.resize(live_.size());
  Sums sums;
  for (const auto place : indices(live_.size())) {
    const Junction junction = live_[place];
    gradients_[place] = terms[2 * place] + coefficient() * other.whole.anchors[junction];
    steps_[place] = whole.scales[junction] / (terms[2 * place + 1] + other.whole.scales[junction]);
    sums.residual += std::abs(gradients_[place]);
  }
  return sums;
}

}  // namespace efce::pdhg
