// Choices that differ from lane to lane, or from frame to frame, on a CPU.
#pragma once
#include "kernelkit/cpu/team.hpp"

namespace kk {

// a where the sign bit of `sign` is set, and b elsewhere.
template <class L> inline L where_negative(L sign, L a, L b) { return sign_bits(sign) < 0 ? a : b; }

// Some of an item's rows. Code that runs only if there are any() may write what pick() gives.
struct SomeRows {
  u64 lanes;

  bool any() const { return lanes != 0; }

  template <class L> L pick(L inside, L outside) const {
    Like<bool, L> flags;
    __builtin_memcpy(&flags, &lanes, sizeof flags);
    return convert<Element<decltype(sign_bits(inside))>>(flags) != 0 ? inside : outside;
  }
};

// Shared words as one row for each frame.
template <class Word> inline Rows<u32> frame_rows(Shared<Word> words, int stride) {
  return {reinterpret_cast<u32*>(words.data), stride};
}

// One phase. Those of the chosen frames in which test(frame, item) holds for some item.
template <class Test> inline Frames any_item(const Team&, Frames chosen, int count, Test&& test) {
  Frames found = 0;
  for (; chosen; chosen &= chosen - 1) {
    const int frame = __builtin_ctzll(chosen);
    int item = 0;
    KK_NO_UNROLL
    while (item < count && !test(frame, item)) ++item;
    found |= Frames(item < count) << frame;
  }
  return found;
}

}  // namespace kk
