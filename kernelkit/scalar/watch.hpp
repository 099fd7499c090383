// What probes need in standard C++, where a group is one frame.
#pragma once
#include "kernelkit/scalar/team.hpp"

#define KK_OUT_OF_LINE

namespace kk {

template <class L> struct Watch {
  bool watched;

  void choose(Frames chosen) { watched = chosen != 0; }
  Watch among(u64) const { return *this; }
  u64 count(u64 some) const { return watched & some; }

  template <class V, class Body> void each(V value, Body&& body) const {
    if (watched) body(0, 0, value);
  }
};

inline u64 count_bits(u64 bits) { return bits != 0; }
inline void add_count(u64* to, u64 amount) { *to += amount; }
inline bool leads_team() { return true; }

template <int Bits, class A, class B> inline Frames differing(const Team&, Frames chosen, A a, B b) {
  u32 seen = 0;
  for (int word = 0; word < ceil_div(Bits, 32); ++word) {
    seen |= (a[0][word] ^ b[0][word]) & low_bits(Bits - 32 * word);
  }
  return seen ? chosen : 0;
}

}  // namespace kk
