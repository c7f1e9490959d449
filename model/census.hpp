// The size of a game, added up region by region.
#pragma once

#include "efce/summary.hpp"
#include "model/region.hpp"

namespace efce {

class Census {
 public:
  /// Of what the region owns.
  static Census of(const Region& region);
  Census& operator+=(const Census& other);
  [[nodiscard]] GameSize size() const;

 private:
  GameSize counts_;
  double least_payoff_ = kInfinity;
  double most_payoff_ = -kInfinity;
};

}  // namespace efce
