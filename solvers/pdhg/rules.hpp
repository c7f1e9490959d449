// How PDHG steps one unknown and adapts its scale, for a vector of unknowns or for a single one.
//
// A function that takes vectors must be compiled once for each instruction set. So this file has no
// guard and no namespace, and its user includes it where `MulAdd`, `NegMulAdd` and `Abs` are known
// for the type `V`.

/// Where a step of this length down the gradient lands, before any projection.
template <typename V>
[[gnu::always_inline]] inline V descend(V origin, V length, V gradient) {
  return NegMulAdd(length, gradient, origin);
}

/// What the dual side steps against.
template <typename V>
[[gnu::always_inline]] inline V reflect(V landing, V origin) {
  return landing + landing - origin;
}

/// The next offset, with the two weights of a `Step`.
template <typename V>
[[gnu::always_inline]] inline V blend(V landing_weight, V landing, V origin_weight, V origin) {
  return MulAdd(landing_weight, landing, origin_weight * origin);
}

/// The next scale, with the factors of an `Adaptation`. `floor` is what its reserves add up to.
template <typename V>
[[gnu::always_inline]] inline V adapt_scale(V scale, V offset, V floor, V enlargement, V rate) {
  const V way = enlargement * Abs(offset) + floor - scale;
  return scale + rate * way;
}
