// From real soft values to the decoder's own numbers.
#pragma once
#include "kernelkit/lanes.hpp"

template <class F> inline auto quantize(F soft, float inverse_step) {
  // Adding zero turns -0 into +0.
  if constexpr (kFloat) return kk::clamp<kLlrLimit>(soft) + 0.0f;
  else return kk::round_to_int(kk::clamp<kLlrLimit>(soft * inverse_step));
}
