// Counter-based random numbers: Philox4x32-7 (Salmon et al., SC 2011) and Box-Muller.
// The addressing is part of the result store's format; see `random.py`.
#pragma once
#include "kernelkit/math.hpp"

namespace kk {

// A chunk is 64 consecutive values of a frame, from 16 Philox blocks:
// value 16 * part + i of the chunk is word `part` of its block i.
constexpr int kChunk = 64;
constexpr int kChunkBlocks = 16;

// The position, in its frame, of word 0 of a block.
inline int first_position(int block) { return block / kChunkBlocks * kChunk + block % kChunkBlocks; }

struct Draw {
  Words word[4];
};

struct Stream {
  u64 seed;
  u64 address;  // counter words 2 and 3, less the frame's upper bits
  u64 frame;

  // Blocks block, block + 1, ... of the frame, one in each lane.
  Draw draw(int block) const {
    // Each word lies in the lower half of a 64-bit lane. The upper halves are never read.
    using Wide = Like<u64, Words>;
    constexpr u64 kLow = 0xffffffff;
    Wide x0 = convert<u64>(iota<Words>() + u32(block));
    Wide x1 = splat<Wide>(frame);
    Wide x2 = splat<Wide>(address | frame >> 32);
    Wide x3 = splat<Wide>(address >> 32);
    unrolled<7>([&](auto round) {
      const u64 key0 = u32(seed) + 0x9e3779b9u * round;
      const u64 key1 = u32(seed >> 32) + 0xbb67ae85u * round;
      const Wide product0 = (x0 & kLow) * 0xd2511f53ull;
      const Wide product2 = (x2 & kLow) * 0xcd9e8d57ull;
      x0 = (product2 >> 32ull) ^ x1 ^ key0;
      x1 = product2;
      x2 = (product0 >> 32ull) ^ x3 ^ key1;
      x3 = product0;
    });
    return {{convert<u32>(x0), convert<u32>(x1), convert<u32>(x2), convert<u32>(x3)}};
  }
};

// Two independent normal values: radius * cosine and radius * sine.
struct Polar {
  Floats radius, cosine, sine;
};

// The radius takes all 32 bits of its word, and reaches 6.76 standard deviations.
inline Polar gaussian_pair(Words radius_word, Words angle_word, float variance) {
  const Floats uniform =
      fma(convert<float>(radius_word), splat<Floats>(0x1p-32f), splat<Floats>(0x1p-33f));
  const Floats length = sqrt(log(uniform) * (-2.0f * variance));
  // 23 bits choose an angle in a half circle, and the top bit chooses the half.
  const Floats angle = bit_cast<Floats>((angle_word & 0x7fffffu) | 0x40000000u) - 3.0f;
  const Floats radius = bit_cast<Floats>(bit_cast<Words>(length) ^ (angle_word & 0x80000000u));
  const SineCosine<Floats> direction = sincos(angle);
  return {radius, direction.cosine, direction.sine};
}

}  // namespace kk
