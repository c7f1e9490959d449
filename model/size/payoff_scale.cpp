#include "model/size/payoff_scale.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace efce {
namespace {

constexpr std::size_t kSampleSize = 4096;
/// Payoffs count as equal if they differ by less than this part of their size.
constexpr double kRelativeRounding = 1e-5;
/// Near 0 they do so within this part of the range, but never beyond the limit, or else a penalty
/// of -1e20 would make all the ordinary payoffs equal.
constexpr double kRoundingOfRange = 1e-14;
constexpr double kRoundingLimit = 1e-6;

}  // namespace

void PayoffSample::add(double payoff) {
  least_ = std::min(least_, payoff);
  most_ = std::max(most_, payoff);
  const Key hash = extend_key(0, std::bit_cast<std::uint64_t>(payoff + 0.0));
  if (sample_.size() == kSampleSize && hash > sample_.back().hash) return;
  const auto place = std::ranges::lower_bound(sample_, hash, {}, &Hashed::hash);
  if (place != sample_.end() && place->hash == hash) return;
  sample_.insert(place, {hash, payoff});
  if (sample_.size() > kSampleSize) sample_.pop_back();
}

PayoffSample& PayoffSample::operator+=(const PayoffSample& other) {
  for (const Hashed& hashed : other.sample_) add(hashed.payoff);
  least_ = std::min(least_, other.least_);
  most_ = std::max(most_, other.most_);
  return *this;
}

double PayoffSample::range() const { return most_ > least_ ? most_ - least_ : 1; }

std::vector<double> PayoffSample::gaps(double relative, double absolute) const {
  if (sample_.empty()) return {};
  std::vector<double> payoffs{least_, most_};
  for (const Hashed& hashed : sample_) payoffs.push_back(hashed.payoff);
  std::ranges::sort(payoffs);

  std::vector<double> gaps;
  double previous = least_;
  for (const double payoff : payoffs) {
    const double size = std::max(std::abs(previous), std::abs(payoff));
    if (payoff - previous <= std::max(relative * size, absolute)) continue;
    gaps.push_back(payoff - previous);
    previous = payoff;
  }
  return gaps;
}

double PayoffSample::scale() const {
  std::vector<double> sorted =
      gaps(kRelativeRounding, std::min(kRoundingOfRange * range(), kRoundingLimit));
  std::ranges::sort(sorted);
  if (sorted.empty()) return range();
  const double usual = 10 * static_cast<double>(sorted.size()) * sorted[(sorted.size() - 1) / 4];
  return usual < range() / 100 ? usual : range();
}

double PayoffSample::hidden_detail() const {
  const std::vector<double> all = gaps(1e-12, 1e-12);
  double narrowest = kInfinity;
  for (std::size_t i = 2; i < all.size(); ++i)
    narrowest = std::min(narrowest, all[i - 2] + all[i - 1] + all[i]);
  return narrowest * std::max(1e4, 1e3 * static_cast<double>(all.size())) < scale() ? narrowest : 0;
}

}  // namespace efce
