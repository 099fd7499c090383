// Lanes: values that one instruction handles. The target defines the types and the primitives;
// this file derives the rest.
#pragma once
#include "kernelkit/target/lanes.hpp"

namespace kk {

using Words = Lanes<u32>;
using Floats = Lanes<float>;
constexpr int kWordLanes = kWidth<Words>;

template <class L> constexpr bool kIsFloat = kSame<Element<L>, float>;
template <class L> constexpr i64 kLargest = (1ll << (8 * sizeof(Element<L>) - 1)) - 1;

template <int Limit, class L> inline L clamp(L x) {
#if defined(KK_CPU) && defined(__AVX512DQ__)
  // The lesser magnitude, with the sign of x.
  if constexpr (kSame<L, Floats>) return __builtin_ia32_rangeps512_mask(x, splat<L>(Limit), 2, x, u16(-1), 4);
#elif defined(KK_CPU)
  if constexpr (kSame<L, Floats>) return max(opaque(min(x, splat<L>(Limit))), splat<L>(-Limit));
#endif
  return max(min(x, splat<L>(Limit)), splat<L>(-Limit));
}

#if !defined(KK_CPU)
template <class L> inline L min_magnitude(L a, L b) { return min(a, b); }
#endif

// a + b, clamped to +-Limit. Bound is the largest |a + b| that can occur.
template <int Limit, int Bound, class L> inline L add_within(L a, L b) {
  if constexpr (Bound <= Limit) return a + b;
  else if constexpr (Bound <= kLargest<L>) return clamp<Limit>(a + b);
  else return clamp<Limit>(add_saturating(a, b));
}

// a - b, likewise.
template <int Limit, int Bound, class L> inline L subtract_within(L a, L b) {
  if constexpr (Bound <= Limit) return a - b;
  else if constexpr (Bound <= kLargest<L>) return clamp<Limit>(a - b);
  else return clamp<Limit>(subtract_saturating(a, b));
}

// A hint that the address will be read soon. It need not be valid.
inline void prefetch([[maybe_unused]] const void* address) {
#if defined(KK_CPU)
  __builtin_prefetch(address);
#endif
}

// Keeps the compiler from putting off a result past a branch, with all its inputs in registers.
template <class L> inline void compute_now([[maybe_unused]] L& x) {
#if defined(KK_CPU) && defined(__x86_64__)
  asm volatile("" : "+v"(x));
#endif
}

// The lanes as unsigned integers, whose overflow is defined.
template <class L> inline auto unsigned_bits(L x) {
  if constexpr (sizeof(Element<L>) == 2) return bit_cast<Like<u16, L>>(x);
  else return bit_cast<Like<u32, L>>(x);
}

template <class L> inline L add_wrapping(L a, L b) { return bit_cast<L>(unsigned_bits(a) + unsigned_bits(b)); }
template <class L> inline L subtract_wrapping(L a, L b) { return bit_cast<L>(unsigned_bits(a) - unsigned_bits(b)); }
template <int Count, class L> inline L shift_left(L x) { return bit_cast<L>(unsigned_bits(x) << Count); }

// A word for each lane, whose bit i is the sign of value(i), for i < count.
template <class Value> inline auto pack_signs(int count, Value&& value) {
  using L = decltype(value(0));
  Like<u32, L> word{};
  for (int first = 0; first < count; first += 16) {
    decltype(unsigned_bits(L{})) half{};
    for (int i = count < first + 16 ? count : first + 16; i-- > first;) {
      half = half << 1 | unsigned_bits(value(i)) >> (8 * sizeof(Element<L>) - 1);
    }
    word |= convert<u32>(half) << first;
  }
  return word;
}

// The nearest integer, ties to even, for |x| < 2^22.
template <class F> inline Like<i32, F> round_to_int(F x) {
#if defined(KK_CPU) && defined(__AVX2__) && !defined(__AVX512F__)
  if constexpr (kSame<F, Floats>) return __builtin_ia32_cvtps2dq256(x);
#endif
  constexpr float kUnitSpacing = 12582912.0f;  // 1.5 * 2^23
  return bit_cast<Like<i32, F>>(x + kUnitSpacing) - 0x4b400000;
}

// Bits [shift, shift + 32) of the 64-bit value high:low, for shift < 32.
template <class W> inline W funnel(W low, W high, int shift) {
  return (low >> u32(shift)) | ((high << 1u) << u32(31 - shift));
}

// A mask of `count` low bits, for any count.
inline u32 low_bits(int count) { return count >= 32 ? ~0u : count <= 0 ? 0u : (1u << count) - 1; }

}  // namespace kk
