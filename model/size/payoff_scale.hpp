// The size of the payoff differences that matter in a game, of which tolerances are fractions.
#pragma once

#include <vector>

#include "base/archive.hpp"
#include "base/index.hpp"
#include "efce/game.hpp"

namespace efce {

/// A game's distinct payoffs: all of them, or of very many the extremes and a sample. The sample is
/// those with the least hashes, so it does not depend on the order in which they are added.
class PayoffSample {
 public:
  void add(double payoff);
  PayoffSample& operator+=(const PayoffSample& other);

  /// The largest payoff minus the smallest, or 1 if they are equal.
  [[nodiscard]] double range() const;
  /// The range, unless a few outlying payoffs make up nearly all of it. With k gaps between
  /// neighbouring payoffs, let G be 10 k times the lower quartile of those gaps. The scale is G if
  /// that is under a hundredth of the range.
  [[nodiscard]] double scale() const;

  /// The width of the narrowest run of four distinct payoffs, if it is so narrow that the default
  /// tolerances could hide it, and narrower than random spacing would give. Else 0. Where penalties
  /// are many, or all payoffs are shifted far from 0, the rule above misses such a run.
  [[nodiscard]] double hidden_detail() const;

  void transfer(Archive& archive) { archive(least_, most_, sample_); }

 private:
  struct Hashed {
    Key hash = 0;
    double payoff = 0;
  };

  /// Between neighbouring payoffs, from the least up. Payoffs count as equal within `relative` of
  /// their size, or within `absolute`.
  [[nodiscard]] std::vector<double> gaps(double relative, double absolute) const;

  double least_ = kInfinity;
  double most_ = -kInfinity;
  /// In ascending order of hash.
  std::vector<Hashed> sample_;
};

}  // namespace efce
