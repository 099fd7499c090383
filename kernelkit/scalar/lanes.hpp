// Lanes in standard C++: one scalar.
#pragma once
#include "kernelkit/base.hpp"

namespace kk {

template <class T> using Lanes = T;
template <class L> using Element = L;
template <class L> constexpr int kWidth = 1;
template <class T, class L> using Like = T;

template <class To, class From> inline To bit_cast(From x) {
  static_assert(sizeof(To) == sizeof(From));
  To y;
  std::memcpy(&y, &x, sizeof y);
  return y;
}
template <class L, class T> inline L splat(T value) { return L(value); }
template <class T, class L> inline T convert(L x) { return T(x); }
template <class L> inline L iota() { return 0; }
template <class L> inline L load(const L* from) { return *from; }
template <class L> inline void store(L* to, L x) { *to = x; }

template <class L> inline L min(L a, L b) { return a < b ? a : b; }
template <class L> inline L max(L a, L b) { return a > b ? a : b; }
template <class L> inline L abs(L x) { return x < 0 ? -x : x; }
// No word length comes near the end of 32 bits.
template <class L> inline L add_saturating(L a, L b) { return a + b; }
template <class L> inline L subtract_saturating(L a, L b) { return a - b; }

// A value that has the sign of a * b, taking 0 as positive. Only its sign means anything.
template <class L> inline L sign_product(L a, L b) { return a ^ b; }
// Likewise, a value that is negative where a or b is.
template <class L> inline L either_sign(L a, L b) { return a | b; }
template <class L> inline L with_sign(L magnitude, L sign) { return sign < 0 ? -magnitude : magnitude; }
template <class L> inline u32 negative_lanes(L x) { return x < 0; }

}  // namespace kk
