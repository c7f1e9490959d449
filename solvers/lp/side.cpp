#include "solvers/lp/side.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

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

/// Half a block: the vector that every 64-bit processor has. Most of the time goes into gathering
/// sources one by one, which wider vectors must do too.
using Quad = float __attribute__((vector_size(4 * sizeof(float))));
static_assert(2 * sizeof(Quad) == kLanes * sizeof(float));

Quad load(const float* from) {
  Quad quad;
  std::memcpy(&quad, from, sizeof quad);
  return quad;
}

void store(Quad quad, float* to) { std::memcpy(to, &quad, sizeof quad); }

Quad gather(const float* values, const std::uint32_t* at) {
  return Quad{values[at[0]], values[at[1]], values[at[2]], values[at[3]]};
}

/// Keeps subnormal numbers, which are slow, out of the steps.
float narrow(double value) { return std::abs(value) < 1e-24 ? 0 : static_cast<float>(value); }

template <typename Work>
void for_each_chunk(const SlicedMatrix& matrix, Team& team, const Work& work) {
  for (const auto chunk : team.share(matrix.chunk_count())) work(chunk);
  team.meet();
}

}  // namespace

Side::Side(SlicedMatrix matrix)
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
      reflections_(costs_.size()) {}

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
  for_each_chunk(matrix_, team, [&](std::size_t chunk) {
    step_blocks(matrix_.blocks(chunk), other.data(), scale, blend);
  });
}

void Side::step_blocks(Range<std::uint32_t> blocks, const float* other, float scale, Blend blend) {
  // Local pointers, as the compiler must assume that a store changes a member.
  const float* gradients = gradients_.data();
  const float* steps = steps_.data();
  const float* floors = floors_.data();
  float* offsets = offsets_.data();
  float* reflections = reflections_.data();
  const auto move = [=](std::size_t slot, Quad gradient) {
    const Quad origin = load(offsets + slot);
    const Quad moved = origin - scale * load(steps + slot) * gradient;
    const Quad floor = load(floors + slot);
    const Quad landing = moved > floor ? moved : floor;
    store(2 * landing - origin, reflections + slot);
    store(blend.landing * landing + blend.origin * origin, offsets + slot);
  };
  for (const std::size_t block : blocks) {
    const std::size_t slot = block * kLanes;
    Quad low = load(gradients + slot);
    Quad high = load(gradients + slot + 4);
    for (const auto& [sources, weights] : matrix_.slices[block]) {
      low += load(weights.data()) * gather(other, sources.data());
      high += load(&weights[4]) * gather(other, &sources[4]);
    }
    move(slot, low);
    move(slot + 4, high);
  }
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
  return sum_chunks(team,
                    [&](std::size_t chunk) { return survey_blocks(matrix_.blocks(chunk), other); });
}

Side::Survey Side::survey_blocks(Range<std::uint32_t> blocks, const Side& other) {
  Survey sums;
  for (const std::size_t block : blocks) {
    SlicedMatrix::Lanes<double> products{};
    SlicedMatrix::Lanes<double> loads{};
    for (auto i = matrix_.slices.starts[block]; i < matrix_.slices.starts[block + 1]; ++i) {
      const auto& [sources, weights] = matrix_.slices.items[i];
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const double weight = double{weights[lane]} + matrix_.remainders[i][lane];
        products[lane] += weight * other.anchors_[sources[lane]];
        loads[lane] += std::abs(weight) * other.sizes_[sources[lane]];
      }
    }
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const std::size_t slot = block * kLanes + lane;
      const double gradient = costs_[slot] + products[lane];
      gradients_[slot] = narrow(gradient);
      const bool is_free = floors_[slot] == kNoFloor;
      floors_[slot] = is_free ? kNoFloor : narrow(-anchors_[slot]);
      if (loads[lane] == 0) continue;
      const double step = sizes_[slot] / loads[lane];
      steps_[slot] = static_cast<float>(step);
      sums.objective += costs_[slot] * anchors_[slot];
      sums.residual += std::max(-gradient, is_free ? gradient : 0);
      sums.squared_move += double{offsets_[slot]} * offsets_[slot] / step;
    }
  }
  return sums;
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
