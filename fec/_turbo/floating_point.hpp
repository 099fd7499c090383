// What takes the place of the fixed-point tables and word lengths in float32.
#pragma once
#include "kernelkit/math.hpp"

constexpr int kMetricWrap = 0, kMetricFloor = 0, kPosteriorWrap = 0, kLargestUnscaled = 0;
constexpr bool kFromLikeliest = false;

inline Lane correction(Lane gap) { return kk::log1p(kk::exp(-gap)); }
inline Lane scale(Lane extrinsic) { return extrinsic * kScale; }
