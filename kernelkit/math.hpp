// Elementary functions from IEEE add, multiply and fma alone, so that every target gives the same
// bits. The coefficients are minimax fits; `model.py` holds the same functions in NumPy.
#pragma once
#include "kernelkit/lanes.hpp"

namespace kk {

// c0 + x * (c1 + x * (...))
template <class F, class... Rest> inline F polynomial(F x, float c0, Rest... rest) {
  if constexpr (sizeof...(rest) == 0) return splat<F>(c0);
  else return fma(polynomial(x, rest...), x, splat<F>(c0));
}

// Relative error under 4e-7, for positive normal x.
template <class F> inline F log(F x) {
  using I = Like<i32, F>;
  constexpr int kRootHalf = 0x3f3504f3;
  const I moved = bit_cast<I>(x) - kRootHalf;
  const F exponent = convert<float>(moved >> 23);
  const F f = bit_cast<F>((moved & 0x7fffff) + kRootHalf) - 1.0f;
  const F ratio = polynomial(f, 1.0f, -0.5000032f, 0.33334714f, -0.24971229f, 0.19906883f,
                             -0.17243224f, 0.161805f, -0.100823775f);
  return fma(exponent, splat<F>(0.6931472f), f * ratio);
}

// ln(1 + x) on [0, 1], with an absolute error under 4e-7.
template <class F> inline F log1p(F x) {
  return x * polynomial(x, 0.99998116f, -0.49947178f, 0.3282422f, -0.22589801f, 0.13467453f,
                        -0.055145193f, 0.010764511f);
}

// Relative error under 4e-7, for |x| <= 80.
template <class F> inline F exp(F x) {
  using I = Like<i32, F>;
  constexpr float kUnitSpacing = 12582912.0f;
  const F shifted = fma(x, splat<F>(1.442695f), splat<F>(kUnitSpacing));
  const F rest = fma(shifted - kUnitSpacing, splat<F>(-0.6931472f), x);
  const F mantissa = polynomial(rest, 1.0f, 0.9999997f, 0.49999115f, 0.16667674f, 0.041902505f,
                                0.0082894685f);
  return bit_cast<F>(bit_cast<I>(mantissa) + (bit_cast<I>(shifted) << 23));
}

template <class F> struct SineCosine {
  F sine, cosine;
};

// Of t * pi / 2 for |t| <= 1, with an absolute error under 1e-6.
template <class F> inline SineCosine<F> sincos(F t) {
  const F square = t * t;
  return {t * polynomial(square, 1.570791f, -0.64589286f, 0.07943434f, -0.004333095f),
          polynomial(square, 1.0f, -1.2336988f, 0.2536532f, -0.020813966f, 0.0008596901f)};
}

}  // namespace kk
