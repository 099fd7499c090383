// Rayleigh fading: a gain for every kCoherence symbols, or none if that is 0. `symbols.py` has the
// NumPy twin.
#include "kernelkit/random.hpp"

// The root of an exponential power of mean 1. Deep fades take a series, as 1 - small would round.
inline kk::Floats rayleigh(kk::Words word) {
  using namespace kk;
  const auto uniform = [](Words w) {
    return fma(convert<float>(w), splat<Floats>(0x1p-32f), splat<Floats>(0x1p-33f));
  };
  const Floats small = uniform(word), deep = small * polynomial(small, 1.0f, 0.5f, 0.33333334f);
  return sqrt(small < 0x1p-7f ? deep : -log(uniform(~word)));
}

// One phase. It fills whole chunks.
inline void draw_gains(const kk::Team& team, const kk::Stream& stream, float* gains) {
  using namespace kk;
  team.each(ceil_div(kFades, kChunk) * kChunkBlocks / kWordLanes, [&](int item) {
    const Draw draw = stream.draw(item * kWordLanes);
    unrolled<4>([&](auto part) {
      store(gains + first_position(item * kWordLanes) + kChunkBlocks * part, rayleigh(draw.word[part]));
    });
  });
}

// Those of the symbols from `first` on, which is a multiple of kWordLanes.
inline kk::Floats gains_at(const float* gains, u32 first) {
  using namespace kk;
  constexpr u32 kSpan = kCoherence ? kCoherence : 1;
  if constexpr (kCoherence == 0) return splat<Floats>(1);
  else if constexpr (kSpan == 1) return load<Floats>(gains + first);
  Floats gain = splat<Floats>(gains[first / kSpan]);
  if constexpr (kSpan % kWordLanes != 0 && kFades > 1) {
    const Words offset = iota<Words>() + first % kSpan;
    unrolled<ceil_div(kWordLanes - 1, kSpan), 1>([&](auto next) {
      gain = offset >= next * kSpan ? splat<Floats>(gains[first / kSpan + next]) : gain;
    });
  }
  return gain;
}
