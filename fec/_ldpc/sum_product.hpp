// The sum-product rule, on weights for an even and an odd number of wrong signs.
#pragma once
#include "kernelkit/math.hpp"

inline Lane sign_of(Lane q) { return q; }

#include "fec/_ldpc/others.hpp"

struct Weights {
  Lane even, odd;
};

template <int Degree> inline void check_rule(const Lane (&q)[Degree], Lane (&r)[Degree]) {
  const Lane limit = kk::splat<Lane>(kMagnitudeLimit);
  const auto weigh = [&](Lane value) {
    return Weights{kk::splat<Lane>(1), kk::exp(-kk::min(kk::abs(value), limit))};
  };
  const auto join = [](Weights a, Weights b) {
    return Weights{kk::fma(a.odd, b.odd, a.even * b.even), kk::fma(a.even, b.odd, a.odd * b.even)};
  };
  from_others(q, r, weigh(limit), weigh, join, [](Weights all, Lane sign) {
    return kk::with_sign(kk::max(kk::log(all.even / all.odd), kk::splat<Lane>(0)), sign);
  });
}
