#include "solvers/lp/side.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace efce::lp {
namespace {

/// How much of the way from its size to its last move an unknown's size goes at a restart.
constexpr double kAdaptation = 0.35;
/// The part of its magnitude that a size keeps, so that an unknown at rest can get going again.
constexpr double kReserve = 0.1;
/// Magnitudes stay within this factor of 1, so that ratios of sizes fit single precision.
constexpr double kWidestMagnitude = 1e6;

/// Fewer take too little time to be worth a barrier.
constexpr std::size_t kChunksPerThread = 8;

template <typename Work>
void for_each_chunk(const SlicedMatrix& matrix, Team& team, const Work& work) {
  team.for_each(matrix.chunk_count(),
                [&](std::size_t chunk) { work(chunk, matrix.blocks(chunk)); });
}

/// Each member of a small team gathers much of what the others have written. If their cores share
/// no cache, it comes over far sooner in order than piece by piece.
void fetch_in_order(const std::vector<float>& values, const Team& team) {
  constexpr std::size_t kSmallTeam = 4;
  constexpr std::size_t kLine = 64 / sizeof(float);
  if (team.size() == 1 || team.size() > kSmallTeam) return;
  const volatile float* const first = values.data();
  for (std::size_t i = 0; i < values.size(); i += kLine) static_cast<void>(first[i]);
}

}  // namespace

Side::Side(SlicedMatrix matrix, bool reflects,
           const std::function<Definition(std::uint32_t)>& define)
    : own_{std::move(matrix)}, chunk_sums_(own_.matrix.chunk_count()) {
  const std::size_t slots = own_.matrix.slot_count();
  for (auto* array : {&own_.costs, &own_.anchors}) array->resize(slots);
  for (auto* array :
       {&own_.magnitudes, &own_.sizes, &own_.steps, &own_.gradients, &own_.floors, &own_.offsets})
    array->resize(slots);
  if (reflects) own_.reflections.resize(slots);

  const std::vector<std::uint32_t> slot_of = std::move(own_.matrix.slots);
  pins_.resize(slot_of.size());
  for (const auto unknown : indices(slot_of.size())) {
    const auto [pin, cost, is_free, magnitude] = define(unknown);
    const std::uint32_t slot = slot_of[unknown];
    pins_[slot] = pin;
    own_.costs[slot] = cost;
    own_.floors[slot] = is_free ? -std::numeric_limits<float>::infinity() : 0;
    own_.sizes[slot] = own_.magnitudes[slot] =
        static_cast<float>(std::clamp(magnitude, 1 / kWidestMagnitude, kWidestMagnitude));
  }
}

std::vector<double> Side::values(std::size_t pin_count) const {
  std::vector<double> values(pin_count);
  for (const auto slot : indices(pins_.size())) values[pins_[slot]] = own_.anchors[slot];
  return values;
}

void Side::start_from(std::span<const double> values) {
  for (const auto slot : indices(pins_.size())) own_.anchors[slot] = values[pins_[slot]];
}

int Side::team_size(int threads) const {
  return static_cast<int>(
      std::clamp<std::size_t>(own_.matrix.chunk_count() / kChunksPerThread, 1, threads));
}

template <typename Work>
Sums Side::sum_chunks(Team& team, const Work& work) {
  for_each_chunk(own_.matrix, team,
                 [&](std::size_t chunk, Blocks blocks) { chunk_sums_[chunk] = work(blocks); });
  Sums total;
  for (const Sums& sums : chunk_sums_) {
    total.squared_move += sums.squared_move;
    total.squared_magnitude += sums.squared_magnitude;
    total.objective += sums.objective;
    total.residual += sums.residual;
  }
  team.meet();
  return total;
}

void Side::step(const std::vector<float>& other, Step step, Team& team) {
  fetch_in_order(other, team);
  for_each_chunk(own_.matrix, team,
                 [&](std::size_t, Blocks blocks) { take_step(own_, other.data(), step, blocks); });
}

void Side::move_anchor(Team& team) {
  const Sums total = sum_chunks(team, [&](Blocks blocks) { return measure_move(own_, blocks); });
  if (total.squared_move == 0) return;
  // Moves are brought to the magnitudes' length, so sizes change shape and do not shrink.
  const Adaptation adaptation{std::sqrt(total.squared_magnitude / total.squared_move), kReserve,
                              kAdaptation};
  for_each_chunk(own_.matrix, team,
                 [&](std::size_t, Blocks blocks) { move_anchors(own_, adaptation, blocks); });
}

Sums Side::survey(const Side& other, Team& team) {
  return sum_chunks(team, [&](Blocks blocks) { return survey_anchors(own_, other.own_, blocks); });
}

void Side::clear_offsets(Team& team) {
  for_each_chunk(own_.matrix, team, [&](std::size_t, Blocks blocks) {
    constexpr std::size_t kLanes = SlicedMatrix::kLanes;
    std::fill_n(&own_.offsets[blocks.first * kLanes], blocks.size() * kLanes, 0.0F);
  });
}

}  // namespace efce::lp
