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

constexpr int even_lane(int lane) { return 2 * lane; }

// The lower half of each 64-bit lane.
template <class Wide> inline Like<u32, Wide> low_halves(Wide x) {
#if defined(KK_CPU)
  Words halves[kWidth<Wide> / kWordLanes];
  unrolled<kWidth<Wide> / kWordLanes>([&](auto i) {
    halves[i] = pick<kWordLanes, even_lane>(opaque(part<Words>(x, 2 * i)), opaque(part<Words>(x, 2 * i + 1)));
  });
  return load<Like<u32, Wide>>(halves);
#else
  return u32(x);
#endif
}

template <class W> struct Drawn {
  W word[4];
};
using Draw = Drawn<Words>;

struct Stream {
  u64 seed;
  u64 address;  // counter words 2 and 3, less the frame's upper bits
  u64 frame;

  // Blocks block, block + 1, ... of the frame, one in each lane.
  template <class W = Words> Drawn<W> draw(int block) const {
    // Each word lies in the lower half of a 64-bit lane. The upper halves are never read.
    using Wide = Like<u64, W>;
    constexpr u64 kLow = 0xffffffff;
    Wide x0 = iota<Wide>() + u64(u32(block));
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
    return {{low_halves(x0), low_halves(x1), low_halves(x2), low_halves(x3)}};
  }
};

// Two independent normal values: radius * cosine and radius * sine.
template <class F> struct PolarOf {
  F radius, cosine, sine;
};
using Polar = PolarOf<Floats>;

// The radius takes all 32 bits of its word, and reaches 6.76 standard deviations.
template <class W, class F = Like<float, W>>
inline PolarOf<F> gaussian_pair(W radius_word, W angle_word, float variance) {
  const F uniform = fma(convert<float>(radius_word), splat<F>(0x1p-32f), splat<F>(0x1p-33f));
  const F length = sqrt(log(uniform) * (-2.0f * variance));
  // 23 bits choose an angle in a half circle, and the top bit chooses the half.
  const F angle = bit_cast<F>((angle_word & 0x7fffffu) | 0x40000000u) - 3.0f;
  const F radius = bit_cast<F>(bit_cast<W>(length) ^ (angle_word & 0x80000000u));
  const SineCosine<F> direction = sincos(angle);
  return {radius, direction.cosine, direction.sine};
}

}  // namespace kk
