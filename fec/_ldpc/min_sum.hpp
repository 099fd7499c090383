// Every min-sum rule: the least of the other magnitudes, clamped, then mapped.
#pragma once
#include "kernelkit/lanes.hpp"

struct Joining {
  static constexpr bool kSeeded = true;
  static constexpr bool kAnyOrder = true;

  static Lane seed() { return kk::splat<Lane>(kMagnitudeLimit); }
  static Lane item(Lane q) { return kk::abs(q); }
  static Lane join(Lane a, Lane b) { return kk::min_magnitude(a, b); }
  static Lane answer(Lane least, Lane sign) { return signed_map(least, sign); }
};
