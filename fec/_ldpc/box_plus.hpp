// The sum-product rule in fixed point: the lesser of two magnitudes, corrected from a table.
#pragma once
#include "kernelkit/lanes.hpp"

inline Lane sign_of(Lane q) { return q; }

struct Joining {
  static constexpr bool kSeeded = false;
  static constexpr bool kAnyOrder = false;

  static Lane seed() { return {}; }
  static Lane item(Lane q) { return kk::min(kk::abs(q), kk::splat<Lane>(kMagnitudeLimit)); }

  static Lane join(Lane a, Lane b) {
    const Lane last = kk::splat<Lane>(kLastCorrection);
    const Lane loss = correction(kk::min(kk::abs(a - b), last)) - correction(kk::min(a + b, last));
    return kk::max(kk::min(a, b) - loss, Lane{});
  }

  static Lane magnitude(Lane all) {
    return kMagnitudeLimit > kMessageLimit ? kk::min(all, kk::splat<Lane>(kMessageLimit)) : all;
  }

  static Lane answer(Lane all, Lane sign) { return kk::with_sign(magnitude(all), sign); }
};
