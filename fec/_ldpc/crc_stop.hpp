// The stop rule that wants the CRC right. Each of its bits is one parity check on the block.
#pragma once
#include "fec/_ldpc/graph.hpp"
#include "fec/_ldpc/positions.hpp"

inline kk::Frames rejected(const kk::Team& team, State& state, kk::Frames running) {
  constexpr int kWords = kk::ceil_div(kMessageBits + kCrcBits, 32);
  const kk::Rows<u32> block = kk::frame_rows(state.block, kWords);
  Columns{state.app}.write_signs<kMessageBits + kCrcBits, Information>(team, running, block);
  return kk::any_item(team, running, kCrcBits, [&](int frame, int check) {
    u32 sum = 0;
    for (int word = 0; word < kWords; ++word) sum ^= block[frame][word] & u32(kCrcChecks[check][word]);
    for (int half = 16; half > 0; half /= 2) sum ^= sum >> half;
    return (sum & 1) != 0;
  });
}
