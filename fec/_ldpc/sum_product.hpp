// The sum-product rule in floats, on weights for an even and an odd number of wrong signs.
#pragma once
#include "kernelkit/math.hpp"

inline Lane sign_of(Lane q) { return q; }

struct Joining {
  static constexpr bool kSeeded = true;
  static constexpr bool kAnyOrder = false;

  struct Weights {
    Lane even, odd;
  };

  static Weights seed() { return item(kk::splat<Lane>(kMagnitudeLimit)); }

  static Weights item(Lane q) {
    return {kk::splat<Lane>(1), kk::exp(-kk::min(kk::abs(q), kk::splat<Lane>(kMagnitudeLimit)))};
  }

  static Weights join(Weights a, Weights b) {
    return {kk::fma(a.odd, b.odd, a.even * b.even), kk::fma(a.even, b.odd, a.odd * b.even)};
  }

  static Lane magnitude(Weights all) { return kk::max(kk::log(all.even / all.odd), kk::splat<Lane>(0)); }
  static Lane answer(Weights all, Lane sign) { return kk::with_sign(magnitude(all), sign); }
};
