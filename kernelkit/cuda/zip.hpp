// Interleaving lanes on a GPU, where there is only one.
#pragma once
#include "kernelkit/lanes.hpp"

namespace kk {

template <class T, int Count> inline void store_zipped(T* to, const T (&planes)[Count]) {
  unrolled<Count>([&](auto i) { to[i] = planes[i]; });
}

}  // namespace kk
