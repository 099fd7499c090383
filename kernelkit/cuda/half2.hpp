// Two integers of at most 2048 in size, held exactly as a pair of half-precision numbers.
//
// Only with_sign gives -0, and a sum or difference is -0 only if its first operand is. Kernels
// keep that result second, so the sign bit of every other value is true.
#pragma once
#include "kernelkit/base.hpp"

namespace kk {

struct Half2 {
  u32 bits;

  Half2() = default;
  explicit constexpr Half2(int value) : bits(0) {
    if (value == 0) return;
    const u32 size = value < 0 ? -value : value;
    u32 exponent = 0;
    while (size >> (exponent + 1)) ++exponent;
    const u32 half = (value < 0) << 15 | (exponent + 15) << 10 | ((size << 10 >> exponent) & 0x3ff);
    bits = half * 0x10001;
  }
};

template <> constexpr int kWidth<Half2> = 2;

inline Half2 operator+(Half2 a, Half2 b) {
  asm("add.rn.f16x2 %0, %1, %2;" : "=r"(a.bits) : "r"(a.bits), "r"(b.bits));
  return a;
}

inline Half2 operator-(Half2 a, Half2 b) {
  asm("sub.rn.f16x2 %0, %1, %2;" : "=r"(a.bits) : "r"(a.bits), "r"(b.bits));
  return a;
}

inline Half2 fma(Half2 a, Half2 b, Half2 c) {
  asm("fma.rn.f16x2 %0, %1, %2, %3;" : "=r"(a.bits) : "r"(a.bits), "r"(b.bits), "r"(c.bits));
  return a;
}

inline Half2 abs(Half2 x) {
  asm("abs.f16x2 %0, %1;" : "=r"(x.bits) : "r"(x.bits));
  return x;
}

#if __CUDA_ARCH__ >= 800
inline Half2 min(Half2 a, Half2 b) {
  asm("min.f16x2 %0, %1, %2;" : "=r"(a.bits) : "r"(a.bits), "r"(b.bits));
  return a;
}

inline Half2 max(Half2 a, Half2 b) {
  asm("max.f16x2 %0, %1, %2;" : "=r"(a.bits) : "r"(a.bits), "r"(b.bits));
  return a;
}
#else
inline Half2 if_less(Half2 a, Half2 b, Half2 yes, Half2 no) {
  u32 less;
  asm("set.lt.u32.f16x2 %0, %1, %2;" : "=r"(less) : "r"(a.bits), "r"(b.bits));
  return bit_cast<Half2>((yes.bits & less) | (no.bits & ~less));
}

inline Half2 min(Half2 a, Half2 b) { return if_less(a, b, a, b); }
inline Half2 max(Half2 a, Half2 b) { return if_less(a, b, b, a); }
#endif

#if __CUDA_ARCH__ >= 860
template <int Limit> inline Half2 clamp(Half2 x) {
  constexpr Half2 kLimit(Limit);
  asm("min.xorsign.abs.f16x2 %0, %1, %2;" : "=r"(x.bits) : "r"(x.bits), "r"(kLimit.bits));
  return x;
}
#endif

inline u32 sign_mask(Half2) { return 0x80008000u; }
inline u32 negative_lanes(Half2 x) { return (x.bits >> 15 & 1) | (x.bits >> 30 & 2); }

template <class Value> inline Half2 assemble(Half2, Value&& value) {
  const i32 first = value(0), second = value(1);
  u16 low, high;
  asm("cvt.rn.f16.s32 %0, %1;" : "=h"(low) : "r"(first));
  asm("cvt.rn.f16.s32 %0, %1;" : "=h"(high) : "r"(second));
  return bit_cast<Half2>(u32(high) << 16 | low);
}

inline i32 lane_of(Half2 x, int lane) {
  const u16 half = u16(x.bits >> 16 * lane);
  i32 value;
  asm("cvt.rni.s32.f16 %0, %1;" : "=r"(value) : "h"(half));
  return value;
}

}  // namespace kk
