// Between the graph's positions and the sent bits, the message and the user's word.
#pragma once
#include "fec/quantizer.hpp"

struct Information {
  static constexpr bool kNatural = kNaturalInformation;

  static int at(int i) { return kNatural ? i : kInformation[i]; }
};

struct WordOrder {
  static int at(int i) { return kNaturalWord ? i : kWordOrder[i]; }
};

// The soft values of one turn, which holds at most one copy of each position. `positions.py` marks
// each chunk of 16 positions as a run of sent bits, as scattered ones, as unsent, or as mixed.
inline kk::Floats sent_values(const float* soft, int turn, int position) {
  constexpr float kCertain = 3e38f;
  const auto* const source = &kSource[turn][position];
  const int chunk = kChunk[turn][position / 16];
  if (chunk == kRunChunk) return kk::load<kk::Floats>(soft + source[0]);
  float values[kk::kWordLanes] = {};
  if (chunk == kScatteredChunk) {
    // As a loop this becomes a gather instruction, which is slower.
    kk::unrolled<kk::kWordLanes>([&](auto lane) { values[lane] = soft[source[lane]]; });
  } else if (chunk == kMixedChunk) {
    KK_NO_UNROLL
    for (int lane = 0; lane < kk::kWordLanes; ++lane) {
      values[lane] = source[lane] < kSentBits ? soft[source[lane]] : source[lane] == kSentBits ? 0 : kCertain;
    }
  }
  return kk::load<kk::Floats>(values);
}

// The channel values from `position` on. Copies add in the order of sending, before the quantizer.
inline auto channel_values(const Args& args, int frame, int position) {
  const float* const soft = args.soft[frame];
  if constexpr (kTurns == 0) {
    return quantize(kk::load<kk::Floats>(soft + position), args.inverse_step);
  } else {
    kk::Floats sum{};
    KK_NO_UNROLL
    for (int turn = 0; turn < kTurns; ++turn) {
      const kk::Floats more = sent_values(soft, turn, position);
      // Opposite infinities would give NaN.
      sum = kTurns == 1 ? more : sum + kk::clamp<(1 << 30)>(more);
    }
    return quantize(sum, args.inverse_step);
  }
}
