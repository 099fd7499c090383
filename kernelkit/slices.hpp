// Bit slicing, for groups of 32 frames: bit f of a slice is one position of frame f.
#pragma once
#include "kernelkit/lanes.hpp"

namespace kk {

// In each lane, exchanges bit j of word i with bit i of word j.
inline void transpose_bits(Words (&square)[32]) {
  unrolled<5>([&](auto level) {
    constexpr u32 kHalf = 16 >> level, kLow = ~0u / ((1u << kHalf) + 1);
    unrolled<32>([&](auto i) {
      if constexpr (!(i & kHalf)) {
        const Words differing = ((square[i] >> kHalf) ^ square[i + kHalf]) & kLow;
        square[i] ^= differing << kHalf;
        square[i + kHalf] ^= differing;
      }
    });
  });
}

// One phase. Position p of the rows goes to slices[p % 32 * rows.stride + p / 32], and a zero
// follows the last of them.
inline void slice_rows(const Team& team, Rows<const u32> rows, u32* slices) {
  team.each(rows.stride / kWordLanes, [&](int item) {
    Words square[32];
    unrolled<32>([&](auto frame) {
      square[frame] = frame < team.frames ? load<Words>(rows[frame] + item * kWordLanes) : Words{};
    });
    transpose_bits(square);
    unrolled<32>([&](auto bit) { store(slices + bit * rows.stride + item * kWordLanes, square[bit]); });
    if (item == 0) slices[32 * rows.stride] = 0;
  });
}

// One phase that fills the rows, padding included, from the slice of each position.
template <class Slice> inline void write_slices(const Team& team, Rows<u32> rows, Slice&& slice) {
  team.each(rows.stride / kWordLanes, [&](int item) {
    Words square[32];
    for (int lane = 0; lane < kWordLanes; ++lane) {
      unrolled<32>([&](auto bit) {
        reinterpret_cast<u32*>(&square[bit])[lane] = slice(32 * (item * kWordLanes + lane) + bit);
      });
    }
    transpose_bits(square);
    unrolled<32>([&](auto frame) {
      if (frame < team.frames) store(rows[frame] + item * kWordLanes, square[frame]);
    });
  });
}

}  // namespace kk
