// Choices that differ from lane to lane, or from frame to frame, on a GPU.
#pragma once
#include "kernelkit/cuda/team.hpp"

namespace kk {

// a where the sign bit of `sign` is set, and b elsewhere.
template <class L> inline L where_negative(L sign, L a, L b) { return negative_lanes(sign) ? a : b; }

inline Half2 where_negative(Half2 sign, Half2 a, Half2 b) {
  const u32 mask = (sign.bits >> 15 & 0x10001) * 0xffff;
  return bit_cast<Half2>((a.bits & mask) | (b.bits & ~mask));
}

// Some of an item's rows. Code that runs only if there are any() may write what pick() gives.
struct SomeRows {
  static constexpr u64 lanes = ~0ull;
  bool inside;

  bool any() const { return inside; }
  template <class L> L pick(L x, L) const { return x; }
};

// Shared words as one row for each frame.
inline Rows<u32> frame_rows(Shared<u32> words, int stride) { return {words.data - slice(), stride}; }

// One phase. Those of the chosen frames in which test(frame, item) holds for some item.
template <class Test> inline Frames any_item(const Team& team, Frames chosen, int count, Test&& test) {
  Frames found = 0;
  for (int item = worker(); item < count; item += kWorkers) {
    team.each_own(chosen, [&](int frame, int) { found |= Frames(test(frame, item)) << frame; });
  }
  return team.unite(found);
}

}  // namespace kk
