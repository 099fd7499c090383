// What the exact demappers share. `constellations.py` is the NumPy twin.
#pragma once
#include "kernelkit/math.hpp"

using kk::Floats;
using kk::Words;

inline Floats floats(float value) { return kk::splat<Floats>(value); }

// x, negated where the label has this bit set.
inline Floats signed_by(Floats x, Words label, int bit) {
  return kk::bit_cast<Floats>(kk::bit_cast<Words>(x) ^ (label << u32(31 - bit) & 0x80000000u));
}

// exp(24 - the squared distance), in units of sigma * sqrt(2). The noise is bounded, so that of
// the sent point is above 1.
template <class... Distance> inline Floats likelihood(Distance... distance) {
  Floats exponent = floats(24);
  ((exponent = kk::fma(-distance, distance, exponent)), ...);
  return kk::exp(kk::max(exponent, floats(-80)));
}

// Turns max-log LLRs, Spacing apart, into exact ones. Beyond 64 the exponentials give out.
template <int Bits, int Spacing> inline void make_exact(Floats (&likelihoods)[1 << Bits], Floats* llrs) {
  kk::unrolled<Bits>([&](auto bit) {
    constexpr int kPairs = 1 << (Bits - 1 - bit);
    Floats zero = likelihoods[0], one = likelihoods[1];
    kk::unrolled<kPairs - 1, 1>([&](auto i) { zero += likelihoods[2 * i], one += likelihoods[2 * i + 1]; });
    kk::unrolled<kPairs>([&](auto i) { likelihoods[i] = likelihoods[2 * i] + likelihoods[2 * i + 1]; });
    const Floats exact = kk::log(zero / one);
    llrs[bit * Spacing] = kk::abs(llrs[bit * Spacing]) > 64.0f ? llrs[bit * Spacing] : exact;
  });
}
