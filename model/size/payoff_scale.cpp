#include "model/size/payoff_scale.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace efce {
namespace {

constexpr std::size_t kSampleSize = 4096;
/// Payoffs count as equal if they differ by less than this fraction of their size.
constexpr double kRelativeRounding = 1e-5;
/// Near 0, payoffs count as equal within this fraction of the range, but never beyond the limit, or
/// else a penalty of -1e20 would make all the ordinary payoffs equal.
constexpr double kRoundingOfRange = 1e-14;
constexpr double kRoundingLimit = 1e-6;
/// Payoffs lie far from 0 if their median is this many times their own scale, and get an offset at
/// the second multiple.
constexpr double kFar = 10;
constexpr double kVeryFar = 1e4;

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

PayoffSample PayoffSample::less(double constant) const {
  PayoffSample result;
  for (const Hashed& hashed : sample_) result.add(hashed.payoff - constant);
  result.least_ = least_ - constant;
  result.most_ = most_ - constant;
  return result;
}

double PayoffSample::median() const {
  if (sample_.empty()) return 0;
  std::vector<Hashed> sorted = sample_;
  std::ranges::sort(sorted, {}, &Hashed::payoff);
  // Of two middle payoffs, the one further from 0 might be a penalty.
  return std::ranges::min(
      {sorted[(sorted.size() - 1) / 2].payoff, sorted[sorted.size() / 2].payoff}, {},
      [](double payoff) { return std::abs(payoff); });
}

std::size_t PayoffSample::count_within(double distance) const {
  return std::ranges::count_if(
      sample_, [&](const Hashed& hashed) { return std::abs(hashed.payoff) <= distance; });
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

PayoffScale find_payoff_scale(const ByPlayer<PayoffSample>& payoffs) {
  PayoffSample all;
  for (const PayoffSample& own : payoffs) all += own;
  PayoffScale together{all.range(), all.range(), all.scale(), all.hidden_detail()};

  PayoffScale apart{.range = together.range, .spread = 0, .scale = 0};
  Payoffs medians{};
  for (const Player player : players_of(payoffs)) {
    medians[player] = payoffs[player].median();
    PayoffSample centred = payoffs[player].less(medians[player]);
    // Tiny differences near the median, beside large ones, are rounding and not a shifted game.
    if (std::abs(medians[player]) <= kFar * centred.range() && centred.scale() < 1) {
      medians[player] = 0;
      centred = payoffs[player];
    }
    if (centred.is_constant()) continue;
    apart.spread = std::max(apart.spread, centred.range());
    apart.scale = std::max(apart.scale, centred.scale());
    apart.hidden_detail = std::max(apart.hidden_detail, centred.hidden_detail());
  }
  // No player cares what happens, so any scale will do.
  if (apart.scale == 0) return together;

  bool is_far = false;
  for (const Player player : players_of(payoffs)) {
    // Where ordinary payoffs lie near 0, a median that does not is one of many penalties.
    if (payoffs[player].count_within(kFar * apart.scale) > 1) continue;
    const double distance = std::abs(medians[player]) / apart.scale;
    is_far = is_far || distance > kFar;
    if (distance > kVeryFar) together.offsets[player] = apart.offsets[player] = medians[player];
  }
  return is_far && apart.scale < together.scale / 2 ? apart : together;
}

}  // namespace efce
