// The size of the payoff differences that matter in a game, of which tolerances are fractions.
#pragma once

#include <vector>

#include "base/archive.hpp"
#include "base/index.hpp"
#include "efce/game.hpp"
#include "model/game/players.hpp"

namespace efce {

/// A game's distinct payoffs: all of them, or of very many the extremes and a sample. The sample is
/// those with the least hashes, so it does not depend on the order in which they are added.
class PayoffSample {
 public:
  void add(double payoff);
  PayoffSample& operator+=(const PayoffSample& other);

  /// The same payoffs, each less this constant.
  [[nodiscard]] PayoffSample less(double constant) const;

  /// The middle one of the distinct payoffs, or 0 if there is none.
  [[nodiscard]] double median() const;
  /// How many of the sample lie this near to 0.
  [[nodiscard]] std::size_t count_within(double distance) const;
  [[nodiscard]] bool is_constant() const { return !(most_ > least_); }
  /// The largest payoff minus the smallest, or 1 if they are equal.
  [[nodiscard]] double range() const;
  /// The range, unless a few outlying payoffs make up nearly all of it. With k gaps between
  /// neighbouring payoffs, let G be 10 k times the lower quartile of those gaps. The scale is G if
  /// that is under a hundredth of the range.
  [[nodiscard]] double scale() const;

  /// The width of the narrowest run of four distinct payoffs, if it is so narrow that the default
  /// tolerances could hide it, and narrower than random spacing would give. Else 0. Where penalties
  /// are many, the rule above misses such a run.
  [[nodiscard]] double hidden_detail() const;

  void transfer(Archive& archive) { archive(least_, most_, sample_); }

 private:
  struct Hashed {
    Key hash = 0;
    double payoff = 0;
  };

  /// The gaps between neighbouring payoffs, from the least up. Payoffs count as equal within
  /// `relative` of their size, or within `absolute`.
  [[nodiscard]] std::vector<double> gaps(double relative, double absolute) const;

  double least_ = kInfinity;
  double most_ = -kInfinity;
  /// The sample is in ascending order of hash.
  std::vector<Hashed> sample_;
};

struct PayoffScale {
  /// The largest payoff of any player minus the smallest.
  double range = 1;
  /// The range or, if the players' payoffs are measured apart, the widest of their own ranges. The
  /// scale is less than this only where outlying payoffs are left out.
  double spread = 1;
  double scale = 1;
  /// The result of `PayoffSample::hidden_detail`.
  double hidden_detail = 0;
  /// The values for `Region::offsets`. A player's offset is 0 unless their payoffs lie so far from
  /// 0 that working with them would cost several digits.
  Payoffs offsets{};
};

/// The scale is that of all players' payoffs together. But a constant in a player's payoffs
/// changes no gain, so where they lie far from 0 and that inflates the scale, each player's are
/// measured apart, from their median.
PayoffScale find_payoff_scale(const ByPlayer<PayoffSample>& payoffs);

}  // namespace efce
