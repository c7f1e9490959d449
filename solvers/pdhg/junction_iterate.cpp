#include "solvers/pdhg/junction_iterate.hpp"

#include <cmath>

namespace efce::pdhg {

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
  offsets_.assign(live_.size(), 0);
  shown_.assign(live_.size(), 0);
}

void JunctionIterate::step(const ExactSums& terms, const JunctionIterate& other, Step step) {
  for (const auto place : indices(live_.size())) {
    const double gradient = gradients_[place] + terms[place] + coefficient() * other.shown_[place];
    const double origin = offsets_[place];
    const double landing = origin - step.factor * steps_[place] * gradient;
    offsets_[place] = step.landing * landing + step.origin * origin;
    shown_[place] = static_cast<float>(is_primal_ ? 2 * landing - origin : offsets_[place]);
  }
}

Sums JunctionIterate::measure_move() const {
  Sums sums;
  for (const auto place : indices(live_.size())) {
    const double magnitude = whole.magnitudes[live_[place]];
    sums.squared_move += offsets_[place] * offsets_[place] / steps_[place];
    sums.squared_magnitude += magnitude * magnitude / steps_[place];
  }
  return sums;
}

void JunctionIterate::move_anchors(const Adaptation& adaptation) {
  for (const auto place : indices(live_.size())) {
    const Junction junction = live_[place];
    float& scale = whole.scales[junction];
    const double way = adaptation.enlargement * std::abs(offsets_[place]) +
                       adaptation.reserve * whole.magnitudes[junction] - scale;
    scale = static_cast<float>(scale + adaptation.rate * way);
    whole.anchors[junction] += std::exchange(offsets_[place], 0);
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
