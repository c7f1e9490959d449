#include "solvers/pdhg/kernels.hpp"

#include "solvers/parallel/gather.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/pdhg/kernels.cpp"
#include "solvers/parallel/vector_dispatch.hpp"

HWY_BEFORE_NAMESPACE();
namespace efce::pdhg::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

#include "solvers/pdhg/rules.hpp"

constexpr std::size_t kBundle = SlicedMatrix::kLanes;

using Tag = hn::CappedTag<float, kBundle>;

/// Adds these lanes of some slices, times the values that they read.
HWY_INLINE hn::Vec<Tag> add_products(hn::Vec<Tag> sum, const SlicedMatrix::Slice* slice,
                                     const SlicedMatrix::Slice* end, std::size_t lane,
                                     const float* other) {
  for (; slice != end; ++slice) {
    const auto values =
        hn::LoadU(Tag(), gather<hn::MaxLanes(Tag())>(other, &slice->sources[lane]).data());
    sum = hn::MulAdd(hn::LoadU(Tag(), &slice->coefficients[lane]), values, sum);
  }
  return sum;
}

void multiply_bundles(const SlicedMatrix& matrix, const float* other, Bundles bundles,
                      float* products) {
  for (const std::size_t bundle : bundles) {
    const std::span<const SlicedMatrix::Slice> slices = matrix.slices[bundle];
    for (std::size_t lane = 0; lane < kBundle; lane += hn::Lanes(Tag())) {
      hn::StoreU(
          add_products(hn::Zero(Tag()), slices.data(), slices.data() + slices.size(), lane, other),
          Tag(), products + (bundle - bundles.first) * kBundle + lane);
    }
  }
}

template <bool kReflects>
void step_bundles(Unknowns& side, const float* other, Step step, Bundles bundles) {
  const Tag tag;
  // These are copies, as the compiler must assume that a store changes what a reference refers to.
  const std::uint32_t* starts = side.matrix.slices.starts.data();
  const SlicedMatrix::Slice* slices = side.matrix.slices.items.data();
  const float* gradients = side.gradients.data();
  const float* steps = side.steps.data();
  const float* lower_bounds = side.lower_bounds.data();
  float* offsets = side.offsets.data();
  [[maybe_unused]] float* reflections = side.reflections.data();
  for (const std::size_t bundle : bundles) {
    for (std::size_t lane = 0; lane < kBundle; lane += hn::Lanes(tag)) {
      const std::size_t position = bundle * kBundle + lane;
      const auto gradient =
          add_products(hn::LoadU(tag, gradients + position), slices + starts[bundle],
                       slices + starts[bundle + 1], lane, other);
      const auto origin = hn::LoadU(tag, offsets + position);
      const auto length = hn::Set(tag, step.factor) * hn::LoadU(tag, steps + position);
      const auto landing =
          hn::Max(descend(origin, length, gradient), hn::LoadU(tag, lower_bounds + position));
      if constexpr (kReflects) hn::StoreU(reflect(landing, origin), tag, reflections + position);
      hn::StoreU(blend(hn::Set(tag, step.landing), landing, hn::Set(tag, step.origin), origin), tag,
                 offsets + position);
    }
  }
}

void step_iterate(Unknowns& side, const float* other, Step step, Bundles bundles) {
  (side.reflections.empty() ? step_bundles<false> : step_bundles<true>)(side, other, step, bundles);
}

// Restarts work in double precision.
using WideTag = hn::CappedTag<double, kBundle>;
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
HWY_INLINE Wide flush_tiny(Wide lanes) {
  return hn::IfThenZeroElse(hn::Abs(lanes) < all(1e-24), lanes);
}

/// The quotient, or 0 for a position that no coefficient touches.
HWY_INLINE Wide quotient(Wide above, Wide below) {
  return hn::IfThenElseZero(below > all(0), above / below);
}

Sums measure_bundles(const Unknowns& side, Bundles bundles) {
  Wide moves = all(0);
  Wide magnitudes = all(0);
  Wide values = all(0);
  for (std::size_t position = bundles.first * kBundle; position < bundles.last * kBundle;
       position += kWidth) {
    const Wide metric = quotient(all(1), load(&side.steps[position]));
    const Wide offset = load(&side.offsets[position]);
    const Wide magnitude = load(&side.magnitudes[position]);
    moves = hn::MulAdd(metric * offset, offset, moves);
    magnitudes = hn::MulAdd(metric * magnitude, magnitude, magnitudes);
    const Wide value = load(&side.anchors[position]) + offset;
    values = hn::MulAdd(metric * value, value, values);
  }
  return {total(moves), total(magnitudes), total(values)};
}

void move_bundles(Unknowns& side, const Adaptation& adaptation, Bundles bundles) {
  const auto [enlargement, reserve, proportion, rate] = adaptation;
  for (std::size_t position = bundles.first * kBundle; position < bundles.last * kBundle;
       position += kWidth) {
    const Wide offset = load(&side.offsets[position]);
    const Wide anchor = load(&side.anchors[position]) + offset;
    const Wide floor =
        all(reserve) * load(&side.magnitudes[position]) + all(proportion) * hn::Abs(anchor);
    store(adapt_scale(load(&side.scales[position]), offset, floor, all(enlargement), all(rate)),
          &side.scales[position]);
    hn::StoreU(hn::IfThenElseZero(offset > load(&side.lower_bounds[position]), anchor), kWide,
               &side.anchors[position]);
    store(all(0), &side.offsets[position]);
  }
}

Sums update_bundles(Unknowns& side, const Unknowns& other, Bundles bundles) {
  const SlicedMatrix& matrix = side.matrix;
  const bool has_remainders = !matrix.remainders.empty();
  const double* other_anchors = other.anchors.data();
  const float* other_scales = other.scales.data();
  Wide objective = all(0);
  Wide residual = all(0);
  for (const std::size_t bundle : bundles) {
    for (std::size_t lane = 0; lane < kBundle; lane += kWidth) {
      const std::size_t position = bundle * kBundle + lane;
      const Wide cost = load(&side.costs[position]);
      Wide gradient = cost;
      auto narrow_row_norm = hn::Zero(kNarrow);
      for (auto i = matrix.slices.starts[bundle]; i < matrix.slices.starts[bundle + 1]; ++i) {
        const std::uint32_t* sources = &matrix.slices.items[i].sources[lane];
        const auto coefficient = hn::LoadU(kNarrow, &matrix.slices.items[i].coefficients[lane]);
        Wide exact = hn::PromoteTo(kWide, coefficient);
        if (has_remainders) exact += load(&matrix.remainders[i][lane]);
        gradient = hn::MulAdd(exact, load(gather<kWidth>(other_anchors, sources).data()), gradient);
        narrow_row_norm = hn::MulAdd(
            hn::Abs(coefficient), hn::LoadU(kNarrow, gather<kWidth>(other_scales, sources).data()),
            narrow_row_norm);
      }
      const Wide scaled_row_norm = hn::PromoteTo(kWide, narrow_row_norm);
      const Wide anchor = load(&side.anchors[position]);
      const Wide scale = load(&side.scales[position]);
      const auto is_free = load(&side.lower_bounds[position]) == all(-kInfinity);
      store(flush_tiny(gradient), &side.gradients[position]);
      store(hn::IfThenElse(is_free, all(-kInfinity), flush_tiny(hn::Neg(anchor))),
            &side.lower_bounds[position]);
      store(quotient(scale, scaled_row_norm), &side.steps[position]);
      objective = hn::MulAdd(cost, anchor, objective);
      residual +=
          hn::IfThenElseZero(scaled_row_norm > all(0),
                             hn::Max(hn::Neg(gradient), hn::IfThenElseZero(is_free, gradient)));
    }
  }
  return {.objective = total(objective), .residual = total(residual)};
}

}  // namespace efce::pdhg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace efce::pdhg {

HWY_EXPORT(step_iterate);
HWY_EXPORT(multiply_bundles);
HWY_EXPORT(measure_bundles);
HWY_EXPORT(move_bundles);
HWY_EXPORT(update_bundles);

void take_step(Unknowns& side, const float* other, Step step, Bundles bundles) {
  HWY_DYNAMIC_DISPATCH(step_iterate)(side, other, step, bundles);
}

void multiply(const SlicedMatrix& matrix, const float* other, Bundles bundles, float* products) {
  HWY_DYNAMIC_DISPATCH(multiply_bundles)(matrix, other, bundles, products);
}

Sums measure_move(const Unknowns& side, Bundles bundles) {
  return HWY_DYNAMIC_DISPATCH(measure_bundles)(side, bundles);
}

void move_anchors(Unknowns& side, const Adaptation& adaptation, Bundles bundles) {
  HWY_DYNAMIC_DISPATCH(move_bundles)(side, adaptation, bundles);
}

Sums update_gradients_and_steps(Unknowns& side, const Unknowns& other, Bundles bundles) {
  return HWY_DYNAMIC_DISPATCH(update_bundles)(side, other, bundles);
}

}  // namespace efce::pdhg
#endif
