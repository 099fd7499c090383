// The Gaussian noise of a frame.
#pragma once
#include "kernelkit/random.hpp"

namespace kk {

// In lane i, x or -x as bit position + i of the words is 0 or 1. The lanes lie within one word.
inline Floats negated_by_bits(const u32* words, u32 position, float x) {
#if defined(KK_CPU) && defined(__AVX512F__)
  const u16 bits = reinterpret_cast<const u16*>(words)[position / 16];
  return bit_cast<Vector<bool, 16>>(bits) ? splat<Floats>(-x) : splat<Floats>(x);
#else
  const Words signs = splat<Words>(words[position / 32]) << (31 - position % 32 - iota<Words>());
  return bit_cast<Floats>(bit_cast<Words>(splat<Floats>(x)) ^ (signs & 0x80000000u));
#endif
}

// One phase that calls body(Index<count>, first) for all Items, Together at a time while they last.
template <int Items, int Together, class Body> inline void each_few(const Team& team, Body&& body) {
  team.each(Items / Together, [&](int few) { body(Index<Together>{}, few * Together); });
  if constexpr (Items % Together) team.each(1, [&](int) { body(Index<Items % Together>{}, Items - Items % Together); });
}

// Sets row[position] = value(position, radius, direction), kWordLanes at a time, for Count positions
// and on to the end of the last chunk. The noise there is radius * direction.
template <int Count, class Value>
inline void fill_with_noise(const Team& team, const Stream& stream, float variance, float* row, Value&& value) {
  constexpr int kItems = ceil_div(Count, kChunk) * kChunkBlocks / kWordLanes;
  const auto place = [](int item, int word) { return first_position(item * kWordLanes) + kChunkBlocks * word; };
  const auto emit = [&](int position, Floats radius, Floats cosine, Floats sine) {
    store(row + position, value(position, radius, cosine));
    store(row + position + kChunkBlocks, value(position + kChunkBlocks, radius, sine));
  };
#if defined(KK_CPU)
  // Both steps are long chains of dependent operations. As two loops, each over several vectors at
  // once, they keep the vector units busy and still fit the registers.
  each_few<kItems, 2>(team, [&](auto count, int first) {
    const auto draw = stream.draw<Vector<u32, count * kWordLanes>>(first * kWordLanes);
    unrolled<4 * count>([&](auto i) { store(row + place(first + i / 4, i % 4), part<Words>(draw.word[i % 4], i / 4)); });
  });
  each_few<kItems, 4>(team, [&](auto count, int first) {
    Vector<u32, 2 * count * kWordLanes> words[2];
    unrolled<4 * count>([&](auto i) {
      store(reinterpret_cast<Words*>(&words[i % 2]) + i / 2, load<Words>(row + place(first + i / 4, i % 4)));
    });
    const auto noise = gaussian_pair(words[0], words[1], variance);
    unrolled<2 * count>([&](auto i) {
      emit(place(first + i / 2, i % 2 * 2), part<Floats>(noise.radius, i), part<Floats>(noise.cosine, i),
           part<Floats>(noise.sine, i));
    });
  });
#else
  team.each(kItems, [&](int item) {
    const Draw draw = stream.draw(item);
    unrolled<2>([&](auto pair) {
      const Polar noise = gaussian_pair(draw.word[2 * pair], draw.word[2 * pair + 1], variance);
      emit(place(item, 2 * pair), noise.radius, noise.cosine, noise.sine);
    });
  });
#endif
}

}  // namespace kk
