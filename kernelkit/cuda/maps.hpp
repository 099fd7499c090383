// Maps of non-negative integers on a GPU. `maps.py` chooses among them.
#pragma once
#include "kernelkit/lanes.hpp"

namespace kk {

template <const auto& Table> inline i32 lookup(i32 m) { return Table[m]; }

// (m * Factor + Bias) >> Shift, worked out in the unsigned type Wide.
template <class Wide, u64 Factor, u64 Bias, int Shift> inline i32 multiply_shift(i32 m) {
  return i32((Wide(m) * Wide(Factor) + Wide(Bias)) >> Shift);
}

// (m + bias) * factor, to the nearest integer. Both constants are the bits of a half.
template <u32 Factor, u32 Bias> inline Half2 multiply_round(Half2 m) {
  constexpr Half2 kUnitSpacing(1536);
  const Half2 moved = Bias == 0 ? m : m + bit_cast<Half2>(Bias * 0x10001);
  return fma(moved, bit_cast<Half2>(Factor * 0x10001), kUnitSpacing) - kUnitSpacing;
}

}  // namespace kk
