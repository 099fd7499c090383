// Maps of non-negative integers on a CPU. `maps.py` chooses among them.
#pragma once
#include "kernelkit/cpu/shuffle.hpp"

namespace kk {

template <const auto& Table, int First> struct BytePage {
  static constexpr int kSize = sizeof Table / sizeof Table[0];
  alignas(kVectorBytes) i8 entry[kVectorBytes] = {};

  constexpr BytePage() {
    for (int i = 0; i < kVectorBytes; ++i) {
      if (First + i % kByteReach < kSize) entry[i] = i8(Table[First + i % kByteReach]);
    }
  }
};

// Table[m] by byte shuffles, for at most 128 entries that are under 256.
template <const auto& Table, class L> inline L lookup_bytes(L m) {
  L found{};
  unrolled<ceil_div(sizeof Table / sizeof Table[0], kByteReach)>([&](auto page) {
    constexpr int kFirst = page * kByteReach;
    static constexpr BytePage<Table, kFirst> kPage{};
    L entry = bit_cast<L>(shuffle_bytes(load<Bytes>(kPage.entry), bit_cast<Bytes>(m)));
    if constexpr (sizeof(Element<L>) > 1 && Table[kFirst] != 0) entry &= splat<L>(0xff);
    found = kFirst == 0 ? entry : m >= splat<L>(kFirst) ? entry : found;
  });
  return found;
}

#if defined(__GFNI__)
// Bit 5 of each byte is its sign, and the other bits are 0.
inline Bytes sign_at_bit_5(Bytes x) {
  using Raw = char __attribute__((vector_size(kVectorBytes)));
  return Bytes(__builtin_ia32_vgf2p8affineqb_v64qi(Raw(x), Raw(splat<Lanes<u64>>(0x80ull << 16)), 0));
}
#endif

template <const auto& Table, class L> inline L lookup(L m) {
  L found;
  for (int lane = 0; lane < kWidth<L>; ++lane) found[lane] = Table[m[lane]];
  return found;
}

// Inline, several such lookups for each edge of a decoder would take many seconds to compile.
template <const auto& Table, class L> __attribute__((noinline)) L lookup_by_call(L m) { return lookup<Table>(m); }

// (m * Factor + Bias) >> Shift, worked out in the unsigned type Wide.
template <class Wide, u64 Factor, u64 Bias, int Shift, class L> inline L multiply_shift(L m) {
  return convert<Element<L>>((convert<Wide>(m) * Wide(Factor) + Wide(Bias)) >> Wide(Shift));
}

}  // namespace kk
