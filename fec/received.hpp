// The decoder's channel values, from the soft values of a code that may send bits more than once.
#pragma once
#include "fec/quantizer.hpp"

// The values from `position` on, where the Count sent bits repeat with the period Turn.
// Repetitions are added in the order of sending, before the quantizer.
template <int Turn, int Count> inline auto received(const Args& args, int frame, int position) {
  using kk::Floats;
  const float* soft = args.soft[frame];
  kk::prefetch(soft + position + 64);  // a group reads too many rows for the hardware to follow
  Floats sum = kk::load<Floats>(soft + position);
  for (int next = position + Turn; Count > Turn && next < Count; next += Turn) {
    Floats more{};
    if (next + kk::kWordLanes <= Count) more = kk::load<Floats>(soft + next);
    else for (int lane = 0; next + lane < Count; ++lane) reinterpret_cast<float*>(&more)[lane] = soft[next + lane];
    // Opposite infinities would give NaN.
    sum = kk::clamp<(1 << 30)>(sum) + kk::clamp<(1 << 30)>(more);
  }
  return quantize(sum, args.inverse_step);
}
