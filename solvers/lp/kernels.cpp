#include "solvers/lp/kernels.hpp"

#include "solvers/gather.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/lp/kernels.cpp"
#include "solvers/vectors.hpp"

HWY_BEFORE_NAMESPACE();
namespace efce::lp::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t kBlock = SlicedMatrix::kLanes;

template <bool kReflects>
void step_blocks(Unknowns& own, const float* other, Step step, Blocks blocks) {
  using Tag = hn::CappedTag<float, kBlock>;
  const Tag tag;
  // Copies, as the compiler must assume that a store changes what a reference refers to.
  const std::uint32_t* starts = own.matrix.slices.starts.data();
  const SlicedMatrix::Slice* slices = own.matrix.slices.items.data();
  const float* gradients = own.gradients.data();
  const float* steps = own.steps.data();
  const float* floors = own.floors.data();
  float* offsets = own.offsets.data();
  [[maybe_unused]] float* reflections = own.reflections.data();
  for (const std::size_t block : blocks) {
    for (std::size_t lane = 0; lane < kBlock; lane += hn::Lanes(tag)) {
      const std::size_t slot = block * kBlock + lane;
      auto gradient = hn::LoadU(tag, gradients + slot);
      for (const auto* slice = slices + starts[block]; slice != slices + starts[block + 1];
           ++slice) {
        const auto values =
            hn::LoadU(tag, gather<hn::MaxLanes(Tag())>(other, &slice->sources[lane]).data());
        gradient = hn::MulAdd(hn::LoadU(tag, &slice->weights[lane]), values, gradient);
      }
      const auto origin = hn::LoadU(tag, offsets + slot);
      const auto length = hn::Set(tag, step.scale) * hn::LoadU(tag, steps + slot);
      const auto landing =
          hn::Max(hn::NegMulAdd(length, gradient, origin), hn::LoadU(tag, floors + slot));
      if constexpr (kReflects) hn::StoreU(landing + landing - origin, tag, reflections + slot);
      hn::StoreU(
          hn::MulAdd(hn::Set(tag, step.landing), landing, hn::Set(tag, step.origin) * origin), tag,
          offsets + slot);
    }
  }
}

void step_side(Unknowns& own, const float* other, Step step, Blocks blocks) {
  (own.reflections.empty() ? step_blocks<false> : step_blocks<true>)(own, other, step, blocks);
}

// Restarts work in double precision.
using WideTag = hn::CappedTag<double, kBlock>;
using Wide = hn::Vec<WideTag>;
constexpr WideTag kWide;
constexpr hn::Rebind<float, WideTag> kNarrow;
constexpr std::size_t kWidth = hn::MaxLanes(kWide);

HWY_INLINE Wide load(const double* from) { return hn::LoadU(kWide, from); }
HWY_INLINE Wide load(const float* from) { return hn::PromoteTo(kWide, hn::LoadU(kNarrow, from)); }
HWY_INLINE Wide all(double value) { return hn::Set(kWide, value); }
HWY_INLINE double total(Wide lanes) { return hn::GetLane(hn::SumOfLanes(kWide, lanes)); }

HWY_INLINE void store(Wide lanes, float* to) {
  hn::StoreU(hn::DemoteTo(kNarrow, lanes), kNarrow, to);
}

/// Keeps subnormal numbers, which are slow, out of the steps.
HWY_INLINE Wide without_dust(Wide lanes) {
  return hn::IfThenZeroElse(hn::Abs(lanes) < all(1e-24), lanes);
}

/// 0 for a slot that no coefficient touches.
HWY_INLINE Wide quotient(Wide above, Wide below) {
  return hn::IfThenElseZero(below > all(0), above / below);
}

Sums measure_blocks(const Unknowns& own, Blocks blocks) {
  Wide moves = all(0);
  Wide magnitudes = all(0);
  for (std::size_t slot = blocks.first * kBlock; slot < blocks.last * kBlock; slot += kWidth) {
    const Wide metric = quotient(all(1), load(&own.steps[slot]));
    const Wide offset = load(&own.offsets[slot]);
    const Wide magnitude = load(&own.magnitudes[slot]);
    moves = hn::MulAdd(metric * offset, offset, moves);
    magnitudes = hn::MulAdd(metric * magnitude, magnitude, magnitudes);
  }
  return {total(moves), total(magnitudes)};
}

void move_blocks(Unknowns& own, const Adaptation& adaptation, Blocks blocks) {
  const auto [enlargement, reserve, rate] = adaptation;
  for (std::size_t slot = blocks.first * kBlock; slot < blocks.last * kBlock; slot += kWidth) {
    const Wide offset = load(&own.offsets[slot]);
    const Wide size = load(&own.sizes[slot]);
    const Wide way =
        all(enlargement) * hn::Abs(offset) + all(reserve) * load(&own.magnitudes[slot]) - size;
    store(size + all(rate) * way, &own.sizes[slot]);
    const Wide anchor = load(&own.anchors[slot]) + offset;
    hn::StoreU(hn::IfThenElseZero(offset > load(&own.floors[slot]), anchor), kWide,
               &own.anchors[slot]);
  }
}

Sums survey_blocks(Unknowns& own, const Unknowns& other, Blocks blocks) {
  const SlicedMatrix& matrix = own.matrix;
  const bool has_remainders = !matrix.remainders.empty();
  const double* other_anchors = other.anchors.data();
  const float* other_sizes = other.sizes.data();
  Wide moves = all(0);
  Wide objective = all(0);
  Wide residual = all(0);
  for (const std::size_t block : blocks) {
    for (std::size_t lane = 0; lane < kBlock; lane += kWidth) {
      const std::size_t slot = block * kBlock + lane;
      const Wide cost = load(&own.costs[slot]);
      Wide gradient = cost;
      auto narrow_burden = hn::Zero(kNarrow);
      for (auto i = matrix.slices.starts[block]; i < matrix.slices.starts[block + 1]; ++i) {
        const std::uint32_t* sources = &matrix.slices.items[i].sources[lane];
        const auto weight = hn::LoadU(kNarrow, &matrix.slices.items[i].weights[lane]);
        Wide exact = hn::PromoteTo(kWide, weight);
        if (has_remainders) exact += load(&matrix.remainders[i][lane]);
        gradient = hn::MulAdd(exact, load(gather<kWidth>(other_anchors, sources).data()), gradient);
        narrow_burden = hn::MulAdd(hn::Abs(weight),
                                   hn::LoadU(kNarrow, gather<kWidth>(other_sizes, sources).data()),
                                   narrow_burden);
      }
      const Wide burden = hn::PromoteTo(kWide, narrow_burden);
      const Wide anchor = load(&own.anchors[slot]);
      const Wide size = load(&own.sizes[slot]);
      const Wide offset = load(&own.offsets[slot]);
      const auto is_free = load(&own.floors[slot]) == all(-kInfinity);
      store(without_dust(gradient), &own.gradients[slot]);
      store(hn::IfThenElse(is_free, all(-kInfinity), without_dust(hn::Neg(anchor))),
            &own.floors[slot]);
      store(quotient(size, burden), &own.steps[slot]);
      moves += quotient(offset * offset * burden, size);
      objective = hn::MulAdd(cost, anchor, objective);
      residual += hn::IfThenElseZero(
          burden > all(0), hn::Max(hn::Neg(gradient), hn::IfThenElseZero(is_free, gradient)));
    }
  }
  return {.squared_move = total(moves), .objective = total(objective), .residual = total(residual)};
}

}  // namespace efce::lp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace efce::lp {

HWY_EXPORT(step_side);
HWY_EXPORT(measure_blocks);
HWY_EXPORT(move_blocks);
HWY_EXPORT(survey_blocks);

void take_step(Unknowns& own, const float* other, Step step, Blocks blocks) {
  HWY_DYNAMIC_DISPATCH(step_side)(own, other, step, blocks);
}

Sums measure_move(const Unknowns& own, Blocks blocks) {
  return HWY_DYNAMIC_DISPATCH(measure_blocks)(own, blocks);
}

void move_anchors(Unknowns& own, const Adaptation& adaptation, Blocks blocks) {
  HWY_DYNAMIC_DISPATCH(move_blocks)(own, adaptation, blocks);
}

Sums survey_anchors(Unknowns& own, const Unknowns& other, Blocks blocks) {
  return HWY_DYNAMIC_DISPATCH(survey_blocks)(own, other, blocks);
}

}  // namespace efce::lp
#endif
