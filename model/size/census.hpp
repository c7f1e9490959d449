// The size of a game, added up region by region.
#pragma once

#include "efce/summary.hpp"
#include "model/decomposition/region.hpp"
#include "model/outcome.hpp"
#include "model/size/payoff_scale.hpp"

namespace efce {

class Census {
 public:
  /// Counts what the region owns.
  static Census of(const Region& region);
  Census& operator+=(const Census& other);
  /// The players have no names yet.
  [[nodiscard]] GameSize size() const;
  [[nodiscard]] PayoffScale payoff_scale() const { return find_payoff_scale(payoffs_); }

  void transfer(Archive& archive) { archive(counts_, payoffs_); }

 private:
  GameSize counts_;
  ByPlayer<PayoffSample> payoffs_;
};

}  // namespace efce
