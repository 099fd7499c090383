// Packed bits to soft values: (+-1 + sigma * noise) * scale, with bit 0 sent as +1.
#include "kernelkit/random.hpp"

inline void run(const kk::Team& team, State&, const Args& args) {
  using namespace kk;
  const Stream stream{args.seed, args.address, args.frame};
  const float deviation = args.sigma * args.scale;
  const u32* bits = args.sent[0];
  float* soft = args.soft[0];

  const auto emit = [&](int position, Floats radius, Floats direction) {
    const u32 word = bits[u32(position) / 32] >> u32(position) % 32;
    store(soft + position, fma(radius, direction, select_by_bits(word, -args.scale, args.scale)));
  };
  team.each(ceil_div(kSentBits, kChunk) * kChunkBlocks / kWordLanes, [&](int item) {
    const Draw draw = stream.draw(item * kWordLanes);
    const int position = first_position(item * kWordLanes);
    unrolled<2>([&](auto pair) {
      const Polar noise =
          gaussian_pair(draw.word[2 * pair], draw.word[2 * pair + 1], deviation * deviation);
      emit(position + kChunkBlocks * 2 * pair, noise.radius, noise.cosine);
      emit(position + kChunkBlocks * (2 * pair + 1), noise.radius, noise.sine);
    });
  });
}
