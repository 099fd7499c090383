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

#if defined(__clang__) || defined(__CUDACC__)
#define KK_NO_UNROLL _Pragma("unroll 1")
#else
#define KK_NO_UNROLL
#endif

namespace kk {

template <class A, class B> constexpr bool kSame = false;
template <class A> constexpr bool kSame<A, A> = true;

template <int I> struct Index {
  static constexpr int value = I;
  constexpr operator int() const { return I; }
};

template <int... I> struct Sequence {};

template <int Extra, int... I> constexpr auto doubled(Sequence<I...>) {
  constexpr int kHalf = sizeof...(I);
  if constexpr (Extra) return Sequence<I..., (kHalf + I)..., 2 * kHalf>{};
  else return Sequence<I..., (kHalf + I)...>{};
}

// Sequence<0, 1, ..., N - 1>
template <int N> constexpr auto indices() {
  if constexpr (N == 0) return Sequence<>{};
  else return doubled<N % 2>(indices<N / 2>());
}

template <int First, class Body, int... I> inline void call_each(Body& body, Sequence<I...>) {
  [[maybe_unused]] const int in_order[] = {0, (body(Index<First + I>{}), 0)...};
}

// Calls body(Index<i>) for each i in [First, First + Count), so that i is a constant in the body.
template <int Count, int First = 0, class Body> inline void unrolled(Body&& body) {
  call_each<First>(body, decltype(indices<Count>()){});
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
