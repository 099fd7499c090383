// BPSK, QPSK and square QAM: each axis carries kAxisBits bits on the levels +-1, +-3, ...
#include "channels/exact.hpp"

inline Floats coordinate(Words label, int axis) {
  Floats size = floats(1);
  kk::unrolled<kAxisBits - 1>([&](auto i) {
    size = float(2 << i) - signed_by(size, label, (kAxisBits - 1 - i) * kAxes + axis);
  });
  return signed_by(size, label, axis);
}

inline void demap(const Floats (&samples)[kAxes], Floats gain, float scale, Floats (&llrs)[kSymbolBits]) {
  using namespace kk;
  unrolled<kAxes>([&](auto axis) {
    // Max-log is piecewise linear. Folding the axis at one bit's threshold gives the next bit's.
    Floats y = samples[axis];
    unrolled<kAxisBits>([&](auto bit) {
      constexpr int kSide = 1 << (kAxisBits - 1 - bit);
      Floats size = abs(y);
      unrolled<kSide - 1, 1>([&](auto i) { size = max(size, float(i + 1) * fma(gain, floats(-i), abs(y))); });
      llrs[bit * kAxes + axis] = with_sign(size, y) * gain * scale;
      y = fma(gain, floats(kSide), -abs(y));
    });
    if constexpr (kExact) {
      const Floats unit = sqrt(floats(scale * 0.25f));
      Floats likelihoods[1 << kAxisBits];
      unrolled<1 << kAxisBits>([&](auto label) {
        constexpr int kThisLevel = kLevel[label];
        likelihoods[label] = likelihood(fma(gain * unit, floats(-kThisLevel), samples[axis] * unit));
      });
      make_exact<kAxisBits, kAxes>(likelihoods, llrs + axis);
    }
  });
}
