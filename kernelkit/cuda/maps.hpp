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

#if __CUDA_ARCH__ >= 800
// m * factor, rounded down, in one instruction less. Halves are 1 apart from 1024 on and 1/2 apart
// below it, so the first sum rounds m * factor - 1/2, and all that the second must mend is -1/2.
template <u32 Factor> inline Half2 multiply_floor(Half2 m) {
  constexpr Half2 kOne(1), kBack(-1024);
  constexpr u32 kJustUnder = 0x63ff63ff;  // 1023.5
  Half2 x = fma(m, bit_cast<Half2>(Factor * 0x10001), bit_cast<Half2>(kJustUnder));
  asm("fma.rn.relu.f16x2 %0, %1, %2, %3;" : "=r"(x.bits) : "r"(x.bits), "r"(kOne.bits), "r"(kBack.bits));
  return x;
}
#endif

}  // namespace kk
