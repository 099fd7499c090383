// Types and compile-time loops. Kernels are freestanding: there are no standard headers.
#pragma once

using i8 = signed char;
using u8 = unsigned char;
using i16 = short;
using u16 = unsigned short;
using i32 = int;
using u32 = unsigned int;
using i64 = long long;
using u64 = unsigned long long;

namespace kk {

template <class A, class B> constexpr bool kSame = false;
template <class A> constexpr bool kSame<A, A> = true;

template <int I> struct Index {
  static constexpr int value = I;
  constexpr operator int() const { return I; }
};

// Calls body(Index<i>) for each i in [First, First + Count), so that i is a constant in the body.
template <int Count, int First = 0, class Body> inline void unrolled(Body&& body) {
  if constexpr (Count == 1) {
    body(Index<First>{});
  } else if constexpr (Count > 1) {
    unrolled<Count / 2, First>(body);
    unrolled<Count - Count / 2, First + Count / 2>(body);
  }
}

constexpr int ceil_div(int a, int b) { return (a + b - 1) / b; }

// A set of frames of one group: bit f stands for frame f.
using Frames = u64;

constexpr Frames first_frames(int count) { return count >= 64 ? ~0ull : (1ull << count) - 1; }

// Frame-major data of one group: a row for each frame.
template <class T> struct Rows {
  T* data;
  int stride;

  T* operator[](int frame) const { return data + i64(frame) * stride; }
  explicit operator bool() const { return data != nullptr; }
};

}  // namespace kk
