// The size of a game, added up region by region.
#pragma once

#include "efce/summary.hpp"
#include "model/decomposition/region.hpp"
#include "model/size/payoff_scale.hpp"

namespace efce {

class Census {
 public:
  /// Of what the region owns.
  static Census of(const Region& region);
  Census& operator+=(const Census& other);
  [[nodiscard]] GameSize size() const;
  [[nodiscard]] const PayoffSample& payoffs() const { return payoffs_; }

  void transfer(Archive& archive) { archive(counts_, payoffs_); }

 private:
  GameSize counts_;
  PayoffSample payoffs_;
};

}  // namespace efce
