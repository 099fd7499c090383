// 8PSK: a point is (+-kFar, +-1) if its first bit is 0, and (+-1, +-kFar) otherwise.
#include "channels/exact.hpp"

inline Floats coordinate(Words label, int axis) {
  return signed_by((label & 1u) == u32(axis) ? floats(kFar) : floats(1), label, 1 + axis);
}

inline void demap(const Floats (&samples)[2], Floats gain, float scale, Floats (&llrs)[3]) {
  using namespace kk;
  // All points have one energy, so the nearest is that of the largest correlation.
  const Floats x = abs(samples[0]), y = abs(samples[1]), far = floats(kFar), half = gain * 0.5f;
  const Floats near_x = fma(x, far, y), near_y = fma(y, far, x), best = max(near_x, near_y);
  llrs[0] = (near_x - near_y) * half * scale;
  llrs[1] = with_sign(best - fma(y, far, -x), samples[0]) * half * scale;
  llrs[2] = with_sign(best - fma(x, far, -y), samples[1]) * half * scale;
  if constexpr (kExact) {
    const Floats unit = sqrt(floats(scale * 0.25f));
    Floats likelihoods[8];
    unrolled<8>([&](auto label) {
      const auto distance = [&](int axis) {
        return fma(gain * unit, -coordinate(splat<Words>(label.value), axis), samples[axis] * unit);
      };
      likelihoods[label] = likelihood(distance(0), distance(1));
    });
    make_exact<3, 1>(likelihoods, llrs);
  }
}
