// What probes need from a GPU: which of a thread's lanes hold the frames that they watch.
#pragma once
#include "kernelkit/cuda/team.hpp"

#define KK_OUT_OF_LINE __attribute__((noinline))

namespace kk {

inline u64 count_bits(u64 bits) { return popcount(u32(bits)) + popcount(u32(bits >> 32)); }
inline void add_count(u64* to, u64 amount) {
  if (amount) atomicAdd(to, amount);
}
inline bool leads_team() { return threadIdx.x == 0; }

template <class L> struct Watch {
  u32 lanes;

  void choose(Frames chosen) {
    lanes = u32(chosen >> slice() * kThreadFrames) & low_bits(kThreadFrames);
  }

  Watch among(u64 some) const { return {lanes & u32(some)}; }

  // How many of these lanes are watched.
  u64 count(u64 some) const { return popcount(lanes & u32(some)); }

  // Calls body(frame, 0, value) for each watched lane.
  template <class V, class Body> void each(V value, Body&& body) const {
    unrolled<kThreadFrames>([&](auto lane) {
      if (lanes >> lane & 1) body(slice() * kThreadFrames + lane, 0, lane_of(value, lane.value));
    });
  }
};

// Those of the chosen frames whose first Bits packed bits differ between a and b. It is a phase.
template <int Bits, class A, class B>
inline Frames differing(const Team& team, Frames chosen, A a, B b) {
  Frames found = 0;
  for (int word = worker(); word < ceil_div(Bits, 32); word += kWorkers) {
    team.each_own(chosen, [&](int frame, int) {
      const u32 wrong = (a[frame][word] ^ b[frame][word]) & low_bits(Bits - 32 * word);
      found |= Frames(wrong != 0) << frame;
    });
  }
  return team.unite(found);
}

}  // namespace kk
