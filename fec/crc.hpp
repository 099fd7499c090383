// A bit-sliced CRC: a Slice holds one position of many frames, and needs only ^.
#pragma once
#include "kernelkit/base.hpp"

// Calls sink(i, Slice) with each bit of the CRC of slice(0) to slice(Count - 1), in the order of
// sending. The CRC of a block that ends with its own CRC is zero.
template <int Count, int Bits = kCrcBits, class Read, class Sink>
inline void crc_slices(Read&& slice, Sink&& sink) {
  if constexpr (Bits > 0) {
    using Slice = decltype(slice(0));
    // The cells stay in place and their roles go round. Zeros in front make the turns whole.
    Slice cells[Bits] = {};
    KK_NO_UNROLL
    for (int first = Count - kk::ceil_div(Count, Bits) * Bits; first < Count; first += Bits) {
      kk::unrolled<Bits>([&](auto step) {
        constexpr int kTop = step;
        if (first + kTop >= 0) cells[kTop] ^= slice(first + kTop);
        kk::unrolled<Bits - 1, 1>([&](auto power) {
          if constexpr (kCrcPolynomial >> power & 1) cells[(kTop + Bits - power) % Bits] ^= cells[kTop];
        });
      });
    }
    kk::unrolled<Bits>([&](auto i) { sink(i.value, cells[i]); });
  }
}
