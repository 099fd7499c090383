// Packed bits to soft values, through a constellation: gain * point + sigma * noise, demapped.
#include "channels/fading.hpp"
#include "channels/interleaver.hpp"

inline void run(const kk::Team& team, State& state, const Args& args) {
  using namespace kk;
  float* const gains = reinterpret_cast<float*>(&state.gains[0]);
  if constexpr (kCoherence != 0) draw_gains(team, Stream{args.seed, args.fading_address, args.frame}, gains);

  const auto send = [&](int first, const Floats (&noise)[kAxes], Words padding) {
    if (first >= kSymbols) return;
    const Words label = labels(args.sent[0], first, padding);
    const Floats gain = gains_at(gains, first);
    Floats samples[kAxes], soft[kSymbolBits];
    unrolled<kAxes>([&](auto axis) { samples[axis] = fma(gain, coordinate(label, axis), noise[axis]); });
    demap(samples, gain, args.scale, soft);
    put(args.soft[0], first, soft);
  };

  // A chunk of noise serves 64 real or 32 complex symbols.
  const Stream stream{args.seed, args.address, args.frame};
  team.each(ceil_div(kSymbols * kAxes, kChunk) * kChunkBlocks / kWordLanes, [&](int item) {
    const int block = item * kWordLanes;
    const int first = block / kChunkBlocks * kChunk / kAxes + block % kChunkBlocks;
    const Draw draw = stream.draw(block);
    unrolled<2>([&](auto pair) {
      const Words angle = draw.word[2 * pair + 1];
      const Polar polar = gaussian_pair(draw.word[2 * pair], angle, args.sigma * args.sigma);
      const Floats noise[2] = {polar.radius * polar.cosine, polar.radius * polar.sine};
      // The angle leaves eight bits of its word unused. They pad a last symbol.
      unrolled<2 / kAxes>([&](auto part) {
        Floats own[kAxes];
        unrolled<kAxes>([&](auto axis) { own[axis] = noise[part + axis]; });
        send(first + kChunkBlocks * (2 / kAxes * pair + part), own, angle >> 23u);
      });
    });
  });
}
