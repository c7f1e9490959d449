#include "solvers/lp/kernels.hpp"

#include "solvers/gather.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/lp/kernels.cpp"
#include "solvers/vectors.hpp"

HWY_BEFORE_NAMESPACE();
namespace efce::lp::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void step_blocks(const Step& shared, Range<std::uint32_t> blocks) {
  using Tag = hn::CappedTag<float, SlicedMatrix::kLanes>;
  const Tag tag;
  // A copy, as the compiler must assume that a store changes what a reference refers to.
  const Step step = shared;
  const std::uint32_t* starts = step.matrix->slices.starts.data();
  const SlicedMatrix::Slice* slices = step.matrix->slices.items.data();
  for (const std::size_t block : blocks) {
    for (std::size_t lane = 0; lane < SlicedMatrix::kLanes; lane += hn::Lanes(tag)) {
      const std::size_t slot = block * SlicedMatrix::kLanes + lane;
      auto gradient = hn::LoadU(tag, step.gradients + slot);
      for (const auto* slice = slices + starts[block]; slice != slices + starts[block + 1];
           ++slice) {
        const auto values =
            hn::LoadU(tag, gather<hn::MaxLanes(Tag())>(step.other, &slice->sources[lane]).data());
        gradient = hn::MulAdd(hn::LoadU(tag, &slice->weights[lane]), values, gradient);
      }
      const auto origin = hn::LoadU(tag, step.offsets + slot);
      const auto length = hn::Set(tag, step.scale) * hn::LoadU(tag, step.steps + slot);
      const auto landing =
          hn::Max(hn::NegMulAdd(length, gradient, origin), hn::LoadU(tag, step.floors + slot));
      if (step.reflections != nullptr)
        hn::StoreU(landing + landing - origin, tag, step.reflections + slot);
      hn::StoreU(
          hn::MulAdd(hn::Set(tag, step.landing), landing, hn::Set(tag, step.origin) * origin), tag,
          step.offsets + slot);
    }
  }
}

void multiply_blocks(const SlicedMatrix& matrix, const Products& arrays,
                     Range<std::uint32_t> blocks) {
  using Tag = hn::CappedTag<double, SlicedMatrix::kLanes>;
  constexpr std::size_t kLanes = hn::MaxLanes(Tag());
  const Tag wide;
  const hn::Rebind<float, Tag> narrow;
  const bool has_remainders = !matrix.remainders.empty();
  std::size_t out = 0;
  for (const std::size_t block : blocks) {
    for (std::size_t lane = 0; lane < SlicedMatrix::kLanes; lane += kLanes, out += kLanes) {
      auto product = hn::Zero(wide);
      auto load = hn::Zero(narrow);
      for (auto i = matrix.slices.starts[block]; i < matrix.slices.starts[block + 1]; ++i) {
        const std::uint32_t* sources = &matrix.slices.items[i].sources[lane];
        const auto weight = hn::LoadU(narrow, &matrix.slices.items[i].weights[lane]);
        auto exact = hn::PromoteTo(wide, weight);
        if (has_remainders)
          exact += hn::PromoteTo(wide, hn::LoadU(narrow, &matrix.remainders[i][lane]));
        product = hn::MulAdd(exact, hn::LoadU(wide, gather<kLanes>(arrays.values, sources).data()),
                             product);
        load = hn::MulAdd(hn::Abs(weight),
                          hn::LoadU(narrow, gather<kLanes>(arrays.sizes, sources).data()), load);
      }
      hn::StoreU(product, wide, arrays.products + out);
      hn::StoreU(load, narrow, arrays.loads + out);
    }
  }
}

}  // namespace efce::lp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace efce::lp {

HWY_EXPORT(step_blocks);
HWY_EXPORT(multiply_blocks);

void multiply(const SlicedMatrix& matrix, const Products& arrays, Range<std::uint32_t> blocks) {
  HWY_DYNAMIC_DISPATCH(multiply_blocks)(matrix, arrays, blocks);
}

void take_step(const Step& step, Range<std::uint32_t> blocks) {
  HWY_DYNAMIC_DISPATCH(step_blocks)(step, blocks);
}

}  // namespace efce::lp
#endif
