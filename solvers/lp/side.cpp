#include "solvers/lp/side.hpp"

#include <algorithm>
#include <numeric>

namespace efce::lp {
namespace {

/// Slots are sorted only within windows, so that what is read together stays close together.
constexpr std::size_t kWindow = 4096;
/// Slices and blocks in one share of work.
constexpr std::size_t kChunkWork = 2048;

}  // namespace

std::vector<std::uint32_t> assign_slots(const LinearProgram::Matrix& matrix) {
  std::vector<std::uint32_t> order(matrix.size());
  std::iota(order.begin(), order.end(), 0);
  for (std::size_t first = 0; first < order.size(); first += kWindow) {
    std::stable_sort(order.begin() + first, order.begin() + std::min(first + kWindow, order.size()),
                     [&](auto a, auto b) { return matrix[a].size() > matrix[b].size(); });
  }
  std::vector<std::uint32_t> slots(order.size());
  for (const auto slot : indices(order.size())) slots[order[slot]] = slot;
  return slots;
}

Side::Side(const LinearProgram::Matrix& matrix, std::span<const Unknown> unknowns,
           std::span<const std::uint32_t> slots, std::span<const std::uint32_t> other_slots) {
  const std::size_t blocks = (slots.size() + kLanes - 1) / kLanes;
  auto& starts = slices_.starts;
  starts.resize(blocks + 1);
  for (const auto i : indices(slots.size())) {
    auto& length = starts[slots[i] / kLanes + 1];
    length = std::max<std::uint32_t>(length, matrix[i].size());
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (std::size_t block = 1; block <= blocks; ++block) {
    const std::size_t work = starts[block] - starts[chunks_.back()] + block - chunks_.back();
    if (work >= kChunkWork || block == blocks) chunks_.push_back(block);
  }

  slices_.items.resize(starts.back());
  costs_ = floors_ = point_ = std::vector<double>(blocks * kLanes);
  for (const auto i : indices(slots.size())) {
    const auto slot = slots[i];
    costs_[slot] = unknowns[i].cost;
    floors_[slot] = unknowns[i].is_free ? -kInfinity : 0;
    point_[slot] = unknowns[i].start;
    auto slice = slices_.items.begin() + starts[slot / kLanes];
    for (const auto entry : matrix[i]) {
      slice->sources[slot % kLanes] = other_slots[entry.index];
      slice->weights[slot % kLanes] = entry.value;
      ++slice;
    }
  }
  anchor_ = reflection_ = candidate_ = point_;
}

template <bool kKeepsCandidate>
void Side::step_chunk(std::size_t chunk, const double* other, Step step) {
  for (std::size_t block = chunks_[chunk]; block < chunks_[chunk + 1]; ++block) {
    const std::size_t first = block * kLanes;
    std::array<double, kLanes> gradient;
    std::copy_n(&costs_[first], kLanes, gradient.begin());
    for (const Slice& slice : slices_[block]) {
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        gradient[lane] += slice.weights[lane] * other[slice.sources[lane]];
      }
    }
#pragma omp simd
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const std::size_t slot = first + lane;
      const double moved = point_[slot] - step.size * gradient[lane];
      const double floor = floors_[slot];
      const double landing = moved > floor ? moved : floor;
      const double reflection = 2 * landing - point_[slot];
      if constexpr (kKeepsCandidate) candidate_[slot] = landing;
      reflection_[slot] = reflection;
      point_[slot] = reflection + step.pull * (anchor_[slot] - reflection);
    }
  }
}

void Side::step(std::span<const double> other, Step step) {
#pragma omp for schedule(static)
  for (std::size_t chunk = 0; chunk < chunks_.size() - 1; ++chunk) {
    if (step.keeps_candidate) {
      step_chunk<true>(chunk, other.data(), step);
    } else {
      step_chunk<false>(chunk, other.data(), step);
    }
  }
}

double Side::restart() {
  double sum = 0;
  for (const auto slot : indices(point_.size())) {
    const double move = candidate_[slot] - anchor_[slot];
    sum += move * move;
    point_[slot] = anchor_[slot] = candidate_[slot];
  }
  return sum;
}

double Side::squared_step() const {
  double sum = 0;
  for (const auto slot : indices(point_.size())) {
    const double move = reflection_[slot] - candidate_[slot];
    sum += move * move;
  }
  return sum;
}

double Side::coupling(const Side& other, int /*threads*/) const {
  double sum = 0;
  for (const auto block : indices(slices_.size())) {
    for (const Slice& slice : slices_[block]) {
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        const std::size_t slot = block * kLanes + lane;
        const auto source = slice.sources[lane];
        sum += (reflection_[slot] - candidate_[slot]) * slice.weights[lane] *
               (other.reflection_[source] - other.candidate_[source]);
      }
    }
  }
  return sum;
}

}  // namespace efce::lp
