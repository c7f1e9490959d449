#include "solvers/pdhg/iterate.hpp"

#include <algorithm>
#include <cmath>

namespace efce::pdhg {
namespace {

/// How much of the way from its old value to the last move an unknown's scale goes at a restart.
constexpr double kAdaptation = 0.35;
/// The fraction of its magnitude that a scale keeps, so that an unknown at rest can get going
/// again.
constexpr double kReserve = 0.1;

/// Fewer chunks than this take too little time to be worth a barrier.
constexpr std::size_t kChunksPerThread = 8;

template <typename Work>
void for_each_chunk(const SlicedMatrix& matrix, ThreadTeam& team, const Work& work) {
  team.for_each(matrix.chunk_count(),
                [&](std::size_t chunk) { work(chunk, matrix.bundles(chunk)); });
}

/// Prefetches the other threads' output by reading it in order. Between cores that share no cache,
/// that is far quicker than the scattered reads of a step.
void fetch_in_order(const std::vector<float>& values, const ThreadTeam& team) {
  constexpr std::size_t kSmallTeam = 4;
  constexpr std::size_t kLine = 64 / sizeof(float);
  if (team.size() == 1 || team.size() > kSmallTeam) return;
  const volatile float* const first = values.data();
  for (std::size_t i = 0; i < values.size(); i += kLine) static_cast<void>(first[i]);
}

}  // namespace

CircuitSide::CircuitSide(std::vector<float> guesses)
    : magnitudes(std::move(guesses)), scales(magnitudes), anchors(magnitudes.size()) {}

Iterate::Iterate(SlicedMatrix matrix, bool reflects)
    : side_{std::move(matrix)},
      places_(side_.matrix.positions.size()),
      chunk_sums_(side_.matrix.chunk_count()) {
  const std::size_t positions = side_.matrix.position_count();
  for (auto* array : {&side_.costs, &side_.anchors}) array->resize(positions);
  for (auto* array : {&side_.magnitudes, &side_.scales, &side_.steps, &side_.gradients,
                      &side_.lower_bounds, &side_.offsets})
    array->resize(positions);
  if (reflects) side_.reflections.resize(positions);
}

int Iterate::team_size(int threads) const {
  return static_cast<int>(
      std::clamp<std::size_t>(side_.matrix.chunk_count() / kChunksPerThread, 1, threads));
}

template <typename Work>
Sums Iterate::sum_chunks(ThreadTeam& team, const Work& work) {
  for_each_chunk(side_.matrix, team,
                 [&](std::size_t chunk, Bundles bundles) { chunk_sums_[chunk] = work(bundles); });
  Sums total;
  for (const Sums& sums : chunk_sums_) {
    total.squared_move += sums.squared_move;
    total.squared_magnitude += sums.squared_magnitude;
    total.objective += sums.objective;
    total.residual += sums.residual;
  }
  team.barrier();
  return total;
}

void Iterate::step(const std::vector<float>& other, Step step, ThreadTeam& team) {
  fetch_in_order(other, team);
  for_each_chunk(side_.matrix, team, [&](std::size_t, Bundles bundles) {
    take_step(side_, other.data(), step, bundles);
  });
}

double Iterate::move_anchor(CircuitSide& whole, ThreadTeam& team) {
  const Sums total =
      sum_chunks(team, [&](Bundles bundles) { return measure_move(side_, bundles); });
  if (total.squared_move == 0) return 0;
  // The move is rescaled to the magnitudes' norm, so that the scales do not decay as the moves do.
  const Adaptation adaptation{std::sqrt(total.squared_magnitude / total.squared_move), kReserve,
                              kAdaptation};
  for_each_chunk(side_.matrix, team, [&](std::size_t, Bundles bundles) {
    move_anchors(side_, adaptation, bundles);
    constexpr std::size_t kLanes = SlicedMatrix::kLanes;
    const std::size_t last = std::min(bundles.last * kLanes, places_.size());
    for (std::size_t position = bundles.first * kLanes; position < last; ++position) {
      whole.anchors[places_[position]] = side_.anchors[position];
      whole.scales[places_[position]] = side_.scales[position];
    }
  });
  return total.squared_move;
}

Sums Iterate::update_gradients_and_steps(const Iterate& other, ThreadTeam& team) {
  return sum_chunks(team, [&](Bundles bundles) {
    return pdhg::update_gradients_and_steps(side_, other.side_, bundles);
  });
}

}  // namespace efce::pdhg
