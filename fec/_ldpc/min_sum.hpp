// Every min-sum rule: the least of the other magnitudes, clamped, then mapped.
#pragma once
#include "fec/_ldpc/others.hpp"

template <int Degree> inline void check_rule(const Lane (&q)[Degree], Lane (&r)[Degree]) {
  from_others(
      q, r, kk::splat<Lane>(kMagnitudeLimit), [](Lane value) { return kk::abs(value); },
      [](Lane a, Lane b) { return kk::min_magnitude(a, b); },
      [](Lane least, Lane sign) { return signed_map(least, sign); });
}
