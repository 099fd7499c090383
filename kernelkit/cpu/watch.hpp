// What probes need from a CPU: which lanes hold the frames that they watch.
#pragma once
#include "kernelkit/cpu/team.hpp"

#define KK_OUT_OF_LINE __attribute__((noinline))

namespace kk {

inline u64 count_bits(u64 bits) { return __builtin_popcountll(bits); }
inline void add_count(u64* to, u64 amount) { *to += amount; }
inline bool leads_team() { return true; }

// A frame has a run of kRingRows lanes, placed as in `rings.hpp`.
template <class L> struct Watch {
  Frames frames;
  u64 lanes;

  void choose(Frames chosen) {
    frames = chosen;
    lanes = kRingRows == 1 ? chosen : 0;
    for (; kRingRows > 1 && chosen; chosen &= chosen - 1) {
      lanes |= first_frames(kRingRows) << first_lane(__builtin_ctzll(chosen));
    }
  }

  Watch among(u64 some) const { return {frames, lanes & some}; }

  // How many of these lanes are watched.
  u64 count(u64 some) const { return count_bits(lanes & some); }

  // Calls body(frame, lane of its run, value) for each watched lane.
  template <class V, class Body> void each(V value, Body&& body) const {
    Element<V> values[kWidth<V>];
    store(values, value);
    for (Frames left = frames; left; left &= left - 1) {
      const int frame = __builtin_ctzll(left);
#pragma clang loop unroll(disable) vectorize(disable)
      for (int row = 0, lane = first_lane(frame); row < kRingRows; ++row, ++lane) {
        if (lanes >> lane & 1) body(frame, row, values[lane]);
      }
    }
  }

 private:
  static int first_lane(int frame) {
    constexpr int kRunsInReach = kReach<L> / kRingRows;
    return frame / kRunsInReach * kReach<L> + frame % kRunsInReach * kRingRows;
  }
};

// Those of the chosen frames whose first Bits packed bits differ between a and b.
template <int Bits, class A, class B> inline Frames differing(const Team&, Frames chosen, A a, B b) {
  Frames found = 0;
  for (; chosen; chosen &= chosen - 1) {
    const int frame = __builtin_ctzll(chosen);
    u32 seen = 0;
    for (int word = 0; word < Bits / 32; ++word) seen |= a[frame][word] ^ b[frame][word];
    if (Bits % 32) seen |= (a[frame][Bits / 32] ^ b[frame][Bits / 32]) & low_bits(Bits % 32);
    found |= Frames(seen != 0) << frame;
  }
  return found;
}

}  // namespace kk
