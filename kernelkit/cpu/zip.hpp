// Interleaving the lanes of several CPU vectors.
#pragma once
#include "kernelkit/cpu/shuffle.hpp"

namespace kk {

// Keeps what is gathered so far, but for the lanes that come from `Plane`. Plane 0 is not yet in place.
template <int Width, int Count, int Part, int Plane> constexpr int plane_source(int lane) {
  const int index = Part * Width + lane;
  return index % Count == Plane ? Width + index / Count : Plane == 1 ? index / Count : lane;
}

// to[lane * Count + i] = lane `lane` of planes[i]
template <class T, class L, int Count> inline void store_zipped(T* to, const L (&planes)[Count]) {
  unrolled<Count>([&](auto part) {
    L run = planes[0];
    unrolled<Count - 1, 1>([&](auto plane) {
      run = pick<kWidth<L>, plane_source<kWidth<L>, Count, decltype(part)::value, plane>>(run, planes[plane]);
    });
    store(to + part * kWidth<L>, run);
  });
}

}  // namespace kk
