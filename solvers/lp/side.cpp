#include "solvers/lp/side.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solvers/lp/kernels.hpp"

namespace efce::lp {
namespace {

constexpr std::uint32_t kLanes = SlicedMatrix::kLanes;
constexpr float kNoFloor = -std::numeric_limits<float>::infinity();

/// How much of the way from its size to its last move an unknown's size goes at a restart.
constexpr double kAdaptation = 0.4;
/// The part of its magnitude that a size keeps, so that an unknown at rest can get going again.
constexpr double kReserve = 0.1;
/// Magnitudes stay within this factor of 1, so that ratios of sizes fit single precision.
constexpr double kWidestMagnitude = 1e6;

/// Fewer take too little time to be worth a barrier.
constexpr std::size_t kChunksPerThread = 8;

/// Keeps subnormal numbers, which are slow, out of the steps.
float narrow(double value) { return std::abs(value) < 1e-24 ? 0 : static_cast<float>(value); }

template <typename Work>
void for_each_chunk(const SlicedMatrix& matrix, Team& team, const Work& work) {
  for (const auto chunk : team.share(matrix.chunk_count())) work(chunk);
  team.meet();
}

}  // namespace

Side::Side(SlicedMatrix matrix, bool reflects)
    : matrix_(std::move(matrix)),
      chunk_sums_(matrix_.chunk_count()),
      costs_(matrix_.slot_count()),
      anchors_(costs_.size()),
      magnitudes_(costs_.size()),
      sizes_(costs_.size()),
      steps_(costs_.size()),
      gradients_(costs_.size()),
      floors_(costs_.size()),
      offsets_(costs_.size()),
      reflections_(reflects ? costs_.size() : 0) {}

void Side::define(std::uint32_t unknown, double cost, bool is_free, double magnitude) {
  const std::uint32_t slot = matrix_.slots[unknown];
  costs_[slot] = cost;
  floors_[slot] = is_free ? kNoFloor : 0;
  magnitudes_[slot] =
      static_cast<float>(std::clamp(magnitude, 1 / kWidestMagnitude, kWidestMagnitude));
  sizes_[slot] = magnitudes_[slot];
}

int Side::team_size(int threads) const {
  return static_cast<int>(
      std::clamp<std::size_t>(matrix_.chunk_count() / kChunksPerThread, 1, threads));
}

template <typename Work>
Side::Survey Side::sum_chunks(Team& team, const Work& work) {
  for_each_chunk(matrix_, team, [&](std::size_t chunk) { chunk_sums_[chunk] = work(chunk); });
  Survey total;
  for (const Survey& sums : chunk_sums_) {
    total.objective += sums.objective;
    total.residual += sums.residual;
    total.squared_move += sums.squared_move;
    total.squared_magnitude += sums.squared_magnitude;
  }
  team.meet();
  return total;
}

void Side::step(const std::vector<float>& other, float scale, Blend blend, Team& team) {
  const Step step{&matrix_,
                  other.data(),
                  gradients_.data(),
                  steps_.data(),
                  floors_.data(),
                  offsets_.data(),
                  reflections_.empty() ? nullptr : reflections_.data(),
                  scale,
                  blend.landing,
                  blend.origin};
  for_each_chunk(matrix_, team, [&](std::size_t chunk) { take_step(step, matrix_.blocks(chunk)); });
}

void Side::move_anchor(Team& team) {
  const Survey total = sum_chunks(team, [&](std::size_t chunk) {
    Survey sums;
    for (const auto slot : slots(chunk)) {
      const double metric = steps_[slot] > 0 ? 1.0 / steps_[slot] : 0;
      sums.squared_move += metric * offsets_[slot] * offsets_[slot];
      sums.squared_magnitude += metric * magnitudes_[slot] * magnitudes_[slot];
    }
    return sums;
  });
  if (total.squared_move == 0) return;

  // Moves are brought to the magnitudes' length, so sizes change shape and do not shrink.
  const double enlargement = std::sqrt(total.squared_magnitude / total.squared_move);
  for_each_chunk(matrix_, team, [&](std::size_t chunk) {
    for (const auto slot : slots(chunk)) {
      const double offset = offsets_[slot];
      const double target = enlargement * std::abs(offset) + kReserve * magnitudes_[slot];
      sizes_[slot] += static_cast<float>(kAdaptation * (target - sizes_[slot]));
      anchors_[slot] = offset > floors_[slot] ? anchors_[slot] + offset : 0;
    }
  });
}

Side::Survey Side::survey(const Side& other, Team& team) {
  std::vector<double> products;
  std::vector<float> loads;
  return sum_chunks(team, [&](std::size_t chunk) {
    const Range<std::uint32_t> own = slots(chunk);
    products.resize(own.size());
    loads.resize(own.size());
    multiply(matrix_, {other.anchors_.data(), other.sizes_.data(), products.data(), loads.data()},
             matrix_.blocks(chunk));
    Survey sums;
    for (const auto slot : own) {
      const double gradient = costs_[slot] + products[slot - own.first];
      const bool is_free = floors_[slot] == kNoFloor;
      gradients_[slot] = narrow(gradient);
      floors_[slot] = is_free ? kNoFloor : narrow(-anchors_[slot]);
      const float load = loads[slot - own.first];
      if (load == 0) continue;
      steps_[slot] = sizes_[slot] / load;
      sums.objective += costs_[slot] * anchors_[slot];
      sums.residual += std::max(-gradient, is_free ? gradient : 0);
      sums.squared_move += double{offsets_[slot]} * offsets_[slot] / steps_[slot];
    }
    return sums;
  });
}

void Side::clear_offsets(Team& team) {
  for_each_chunk(matrix_, team, [&](std::size_t chunk) {
    std::fill_n(&offsets_[slots(chunk).first], slots(chunk).size(), 0.0F);
  });
}

Range<std::uint32_t> Side::slots(std::size_t chunk) const {
  return {matrix_.blocks(chunk).first * kLanes, matrix_.blocks(chunk).last * kLanes};
}

}  // namespace efce::lp
