// Maps of non-negative integers in standard C++.
#pragma once
#include "kernelkit/lanes.hpp"

namespace kk {

template <const auto& Table> inline i32 lookup(i32 m) { return Table[m]; }

// (m * Factor + Bias) >> Shift, which fits the unsigned type Wide.
template <class Wide, u64 Factor, u64 Bias, int Shift> inline i32 multiply_shift(i32 m) {
  return i32((u64(m) * Factor + Bias) >> Shift);
}

}  // namespace kk
