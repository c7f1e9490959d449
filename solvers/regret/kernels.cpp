#include "solvers/regret/kernels.hpp"

#include <limits>

#include "solvers/parallel/gather.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/regret/kernels.cpp"
#include "solvers/parallel/vector_dispatch.hpp"

HWY_BEFORE_NAMESPACE();
namespace efce::regret::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <typename T>
class Kernel {
 public:
  Kernel(const Pass<T>& pass, const Segment& segment)
      : pass_(pass),
        sources_(pass.sweep->sources.data() + segment.term),
        coefficients_(pass.sweep->coefficients.data() + segment.term),
        lengths_(pass.sweep->lengths.data() + segment.shape),
        out_(pass.cells + segment.cell),
        state_(segment.state),
        choices_(segment.choices) {}

  HWY_INLINE void run(Op op, std::uint32_t bundles) {
    const auto repeat = [&](auto bundle) HWY_ATTR {
      for (std::uint32_t i = 0; i < bundles; ++i, state_ += choices_ * kLanes) bundle();
    };
    const bool learning = pass_.learning;
    if (op == Op::kPrice) return repeat([&]() HWY_ATTR { price(); });
    if (op == Op::kSpread && learning) return repeat([&]() HWY_ATTR { spread(); });
    if (op == Op::kSpread) return repeat([&]() HWY_ATTR { spread_normalised(); });
    if (op == Op::kCollect && learning) return repeat([&]() HWY_ATTR { collect(); });
    if (op == Op::kCollect) return repeat([&]() HWY_ATTR { collect_best(); });
    if (op == Op::kConstraint && pass_.squares) return repeat([&]() HWY_ATTR { constrain(); });
    repeat([&]() HWY_ATTR { put(form(0)); });
  }

 private:
  using Tag = hn::ScalableTag<T>;
  using V = hn::Vec<Tag>;
  static constexpr std::size_t kLanes = hn::MaxLanes(Tag());

  /// A multiplier's step is the larger of `kLeastRate` and this fraction of itself.
  static constexpr double kRateGrowth = 0.1;
  static constexpr double kLeastRate = 0.5;
  static constexpr double kLookAhead = 10;

  static HWY_INLINE V all(double value) { return hn::Set(Tag(), static_cast<T>(value)); }
  static HWY_INLINE V load(const T* from) { return hn::Load(Tag(), from); }
  static HWY_INLINE void store(V value, T* to) { hn::Store(value, Tag(), to); }
  static HWY_INLINE V positive(V value) { return hn::Max(value, all(0)); }
  /// Above this, a reciprocal is finite.
  static HWY_INLINE V tiny() { return all(std::numeric_limits<T>::min() * 1e4); }

  [[nodiscard]] HWY_INLINE std::size_t at(std::uint32_t choice) const {
    return state_ + choice * kLanes;
  }

  HWY_INLINE void put(V value) {
    store(value, out_);
    out_ += kLanes;
  }

  /// The value of the next form, which is the bundle's input number `input`.
  HWY_INLINE V form(std::uint32_t input) {
    V sum = all(0);
    for (std::uint32_t left = lengths_[input]; left > 0; --left) {
      sum = hn::MulAdd(load(coefficients_),
                       hn::LoadU(Tag(), gather<kLanes>(pass_.cells, sources_).data()), sum);
      sources_ += kLanes;
      coefficients_ += kLanes;
    }
    return sum;
  }

  HWY_INLINE void average(V value, std::size_t state) {
    const V old = load(pass_.averages + state);
    store(hn::MulAdd(all(pass_.averaging), value - old, old), pass_.averages + state);
  }

  HWY_INLINE void spread() {
    const V whole = form(0);
    for (std::uint32_t choice = 0; choice < choices_; ++choice) {
      const V mass = whole * load(pass_.played + at(choice));
      put(mass);
      average(hn::Abs(mass), at(choice));
    }
  }

  HWY_INLINE void spread_normalised() {
    const V whole = form(0);
    V total = all(0);
    for (std::uint32_t choice = 0; choice < choices_; ++choice)
      total += load(pass_.played + at(choice));
    const V scale = all(1) / hn::Max(total, tiny());
    for (std::uint32_t choice = 0; choice < choices_; ++choice) {
      put(whole * hn::IfThenElse(total > tiny(), scale * load(pass_.played + at(choice)),
                                 all(1.0 / choices_)));
    }
  }

  /// Predictive regret matching plus. It passes on the value of the new policy.
  HWY_INLINE void collect() {
    T* values = pass_.scratch;
    T* predicted_regrets = values + choices_ * kLanes;
    V mean = all(0);
    for (std::uint32_t choice = 0; choice < choices_; ++choice) {
      const V value = form(choice);
      store(value, values + choice * kLanes);
      mean = hn::MulAdd(load(pass_.policies + at(choice)), value, mean);
    }
    V total = all(0);
    for (std::uint32_t choice = 0; choice < choices_; ++choice) {
      const V advantage = load(values + choice * kLanes) - mean;
      const V regret = positive(load(pass_.regrets + at(choice)) + advantage);
      store(regret, pass_.regrets + at(choice));
      const V predicted = positive(regret + advantage);
      store(predicted, predicted_regrets + choice * kLanes);
      total += predicted;
    }
    const V scale = all(1) / hn::Max(total, tiny());
    mean = all(0);
    for (std::uint32_t choice = 0; choice < choices_; ++choice) {
      const V policy =
          hn::IfThenElse(total > tiny(), scale * load(predicted_regrets + choice * kLanes),
                         load(pass_.policies + at(choice)));
      store(policy, pass_.policies + at(choice));
      mean = hn::MulAdd(policy, load(values + choice * kLanes), mean);
    }
    put(mean);
  }

  HWY_INLINE void collect_best() {
    V best = form(0);
    for (std::uint32_t choice = 1; choice < choices_; ++choice) best = hn::Max(best, form(choice));
    put(best);
  }

  /// An AdaGrad step on the constraint's multiplier. Its price is the multiplier carried on by
  /// `kLookAhead` such steps, which damps the oscillation between plan and price.
  HWY_INLINE void constrain() {
    const V value = form(0);
    put(value);
    const V squares = hn::MulAdd(value, value, load(pass_.squares + state_));
    store(squares, pass_.squares + state_);
    const V noise = all(1e-30);
    const V normalised_value =
        hn::IfThenElseZero(squares > noise, value / hn::Sqrt(hn::Max(squares, noise)));
    const auto moved = [&](V multiplier, double steps) HWY_ATTR {
      const V rate = hn::Max(all(kLeastRate), all(kRateGrowth) * multiplier);
      return positive(hn::MulAdd(rate * all(steps), normalised_value, multiplier));
    };
    const V multiplier = moved(load(pass_.regrets + state_), 1);
    store(multiplier, pass_.regrets + state_);
    store(moved(multiplier, kLookAhead), pass_.policies + state_);
  }

  HWY_INLINE void price() {
    const V price = load(pass_.played + state_);
    put(hn::Neg(price));
    if (pass_.learning) average(price, state_);
  }

  const Pass<T> pass_;
  const std::uint32_t* sources_;
  const T* coefficients_;
  const std::uint32_t* lengths_;
  T* out_;
  std::size_t state_;
  std::uint32_t choices_;
};

void run_floats(const Pass<float>& pass, std::span<const Segment> segments) {
  for (const Segment& segment : segments) Kernel(pass, segment).run(segment.op, segment.bundles);
}

void run_doubles(const Pass<double>& pass, std::span<const Segment> segments) {
  for (const Segment& segment : segments) Kernel(pass, segment).run(segment.op, segment.bundles);
}

std::size_t lanes_of(std::size_t lane_bytes) {
  return lane_bytes == sizeof(float) ? hn::Lanes(hn::ScalableTag<float>())
                                     : hn::Lanes(hn::ScalableTag<double>());
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace efce::regret::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace efce::regret {

HWY_EXPORT(run_floats);
HWY_EXPORT(run_doubles);
HWY_EXPORT(lanes_of);
HWY_EXPORT(target_name);

void run_kernels(const Pass<float>& pass, std::span<const Segment> segments) {
  HWY_DYNAMIC_DISPATCH(run_floats)(pass, segments);
}

void run_kernels(const Pass<double>& pass, std::span<const Segment> segments) {
  HWY_DYNAMIC_DISPATCH(run_doubles)(pass, segments);
}

std::size_t lane_count(std::size_t lane_bytes) {
  return HWY_DYNAMIC_DISPATCH(lanes_of)(lane_bytes);
}

const char* instruction_set() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

void use_scalar_kernels(bool scalar) {
  hwy::SetSupportedTargetsForTest(scalar ? HWY_STATIC_TARGET : 0);
}

}  // namespace efce::regret
#endif
