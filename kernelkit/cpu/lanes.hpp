// Lanes on a CPU: Clang vectors of kVectorBytes.
#pragma once
#include "kernelkit/base.hpp"

#define KK_CPU

namespace kk {

template <class T, int N> using Vector = T __attribute__((ext_vector_type(N)));
template <class T> using Lanes = Vector<T, kVectorBytes / sizeof(T)>;

template <class L> struct LaneTraits;
template <class T, int N> struct LaneTraits<Vector<T, N>> {
  using Element = T;
  static constexpr int kWidth = N;
};
template <class L> using Element = typename LaneTraits<L>::Element;
template <class L> constexpr int kWidth = LaneTraits<L>::kWidth;
// As many lanes as L has, of type T.
template <class T, class L> using Like = Vector<T, kWidth<L>>;

template <class To, class From> inline To bit_cast(From x) { return __builtin_bit_cast(To, x); }
template <class L, class T> inline L splat(T value) { return L(Element<L>(value)); }
template <class T, class L> inline Like<T, L> convert(L x) {
  return __builtin_convertvector(x, Like<T, L>);
}

template <class L, int... I> inline L iota(Sequence<I...>) { return L{Element<L>(I)...}; }
template <class L> inline L iota() { return iota<L>(indices<kWidth<L>>()); }

template <class L> inline L load(const void* from) {
  L x;
  __builtin_memcpy(&x, from, sizeof x);
  return x;
}
template <class L> inline void store(void* to, L x) { __builtin_memcpy(to, &x, sizeof x); }

// Vector number `index` of a longer one.
template <class Part, class L> inline Part part(const L& x, int index) {
  return load<Part>(reinterpret_cast<const Part*>(&x) + index);
}

// Hides a vector's origin from the compiler, where that would choose slower instructions.
template <class L> inline L opaque(L x) {
#if defined(__x86_64__)
  asm("" : "+v"(x));
#endif
  return x;
}

template <class L> inline L min(L a, L b) { return a < b ? a : b; }
template <class L> inline L max(L a, L b) { return a > b ? a : b; }
template <class L> inline L abs(L x) { return __builtin_elementwise_abs(x); }
template <class L> inline L add_saturating(L a, L b) { return __builtin_elementwise_add_sat(a, b); }
template <class L> inline L subtract_saturating(L a, L b) {
  return __builtin_elementwise_sub_sat(a, b);
}
template <class F> inline F sqrt(F x) { return __builtin_elementwise_sqrt(x); }
template <class W> inline W popcount(W x) { return __builtin_elementwise_popcount(x); }

template <class F> inline F fma(F a, F b, F c) {
#if defined(__x86_64__) && !defined(__FMA__)
  // The product is exact in double. Rounding the sum to odd makes the second rounding harmless.
  using D = Like<double, F>;
  using I = Like<i64, F>;
  const D product = convert<double>(a) * convert<double>(b), addend = convert<double>(c);
  const D sum = product + addend, part = sum - product;
  const D lost = (product - (sum - part)) + (addend - part);
  const I inexact = bit_cast<I>(lost != 0.0), bits = bit_cast<I>(sum);
  const I rounded_outwards = inexact & ((bit_cast<I>(lost) ^ bits) >> 63ll);
  return convert<float>(bit_cast<D>((bits + rounded_outwards) | (inexact & 1ll)));
#else
  return __builtin_elementwise_fma(a, b, c);
#endif
}

// The lanes as signed integers of the same size, whose sign is that of x.
template <class L> inline auto sign_bits(L x) {
  if constexpr (kSame<Element<L>, float>) return bit_cast<Like<i32, L>>(x);
  else return x;
}

// A value that has the sign of a * b, taking 0 as positive. Only its sign means anything.
template <class L> inline L sign_product(L a, L b) {
  return bit_cast<L>(sign_bits(a) ^ sign_bits(b));
}

// The lesser of two values that are not negative. Floats then order as their bits do, and integer
// instructions are the faster.
template <class L> inline L min_magnitude(L a, L b) {
  return bit_cast<L>(min(sign_bits(a), sign_bits(b)));
}

// A value that is negative where a or b is.
template <class L> inline L either_sign(L a, L b) {
  return bit_cast<L>(sign_bits(a) | sign_bits(b));
}

template <class L> inline L with_sign(L magnitude, L sign) {
  if constexpr (kSame<Element<L>, float>) {
    return bit_cast<L>(sign_bits(magnitude) | (sign_bits(sign) & i32(0x80000000)));
  } else {
#if defined(__AVX2__) && !defined(__AVX512F__)
    using Raw = char __attribute__((vector_size(32)));
    if constexpr (kSame<L, Lanes<i8>>) return L(__builtin_ia32_psignb256(Raw(magnitude), Raw(sign | 1)));
#endif
    return sign < 0 ? -magnitude : magnitude;
  }
}

// Bit i is the sign of lane i.
template <class L> inline u64 negative_lanes(L x) {
  const auto flags = convert<bool>(sign_bits(x) < 0);
  u64 bits = 0;
  __builtin_memcpy(&bits, &flags, sizeof flags);
  return bits & first_frames(kWidth<L>);
}

}  // namespace kk
