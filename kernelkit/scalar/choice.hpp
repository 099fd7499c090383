// Choices that differ from lane to lane, or from frame to frame, in standard C++.
#pragma once
#include "kernelkit/scalar/team.hpp"

namespace kk {

template <class L> inline L where_negative(L sign, L a, L b) { return sign < 0 ? a : b; }

struct SomeRows {
  static constexpr u64 lanes = ~0ull;
  bool inside;

  bool any() const { return inside; }
  template <class L> L pick(L x, L) const { return x; }
};

inline Rows<u32> frame_rows(Shared<u32> words, int stride) { return {words.data, stride}; }

template <class Test> inline Frames any_item(const Team&, Frames chosen, int count, Test&& test) {
  for (int item = 0; chosen && item < count; ++item) {
    if (test(0, item)) return 1;
  }
  return 0;
}

}  // namespace kk
