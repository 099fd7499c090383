// Lanes on a GPU: one register, which holds a scalar or a Half2.
#pragma once
#include "kernelkit/base.hpp"

// NVRTC declares functions of these names in the global namespace. A kernel that says
// `using namespace kk` would find both, and for `log` it would silently take NVRTC's.
#define abs kk_abs
#define exp kk_exp
#define fma kk_fma
#define log kk_log
#define log1p kk_log1p
#define max kk_max
#define min kk_min
#define sincos kk_sincos
#define sqrt kk_sqrt

namespace kk {

template <class T> using Lanes = T;
template <class L> using Element = L;
template <class L> constexpr int kWidth = 1;
template <class T, class L> using Like = T;

template <class To, class From> inline To bit_cast(From x) {
  static_assert(sizeof(To) == sizeof(From));
  To y;
  memcpy(&y, &x, sizeof y);
  return y;
}
template <class L, class T> inline L splat(T value) { return L(value); }
template <class T, class L> inline T convert(L x) { return T(x); }
template <class L> inline L iota() { return 0; }
template <class L> inline L load(const L* from) { return *from; }
template <class L> inline void store(L* to, L x) { *to = x; }

inline i32 min(i32 a, i32 b) { return a < b ? a : b; }
inline i32 max(i32 a, i32 b) { return a > b ? a : b; }
inline i32 abs(i32 x) { return x < 0 ? -x : x; }
// No word length comes near the end of 32 bits.
template <class L> inline L add_saturating(L a, L b) { return a + b; }
template <class L> inline L subtract_saturating(L a, L b) { return a - b; }
inline float min(float a, float b) { return fminf(a, b); }
inline float max(float a, float b) { return fmaxf(a, b); }
inline float abs(float x) { return fabsf(x); }
inline float sqrt(float x) { return __fsqrt_rn(x); }
inline float fma(float a, float b, float c) { return __fmaf_rn(a, b, c); }
inline u32 popcount(u32 x) { return __popc(x); }

// The bits of x that are signs.
inline u32 sign_mask(i32) { return 0x80000000u; }
inline u32 sign_mask(float) { return 0x80000000u; }

// A value that has the sign of a * b, taking 0 as positive. Only its sign means anything.
template <class L> inline L sign_product(L a, L b) {
  return bit_cast<L>(bit_cast<u32>(a) ^ bit_cast<u32>(b));
}

// Likewise, a value that is negative where a or b is.
template <class L> inline L either_sign(L a, L b) {
  return bit_cast<L>(bit_cast<u32>(a) | bit_cast<u32>(b));
}

inline i32 with_sign(i32 magnitude, i32 sign) { return sign < 0 ? -magnitude : magnitude; }
template <class L> inline L with_sign(L magnitude, L sign) {
  return bit_cast<L>(bit_cast<u32>(magnitude) | (bit_cast<u32>(sign) & sign_mask(sign)));
}

// Bit i is the sign of lane i.
template <class L> inline u32 negative_lanes(L x) { return bit_cast<u32>(x) >> 31; }

// Lane i from value(i), and the reverse.
template <class L, class Value> inline L assemble(L, Value&& value) { return L(value(0)); }
template <class L> inline L lane_of(L x, int) { return x; }

}  // namespace kk

#include "kernelkit/cuda/half2.hpp"
