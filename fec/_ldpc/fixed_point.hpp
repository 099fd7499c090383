// Bit-true arithmetic. Each k...Limit is a word's full scale, and kLargestR bounds a message.
#pragma once
#include "kernelkit/lanes.hpp"

struct Arithmetic {
  static Lane difference(Lane app, Lane r) {
    return kk::subtract_within<kQLimit, kAppLimit + kLargestR>(app, r);
  }

  static Lane sum(Lane q, Lane r) { return kk::add_within<kAppLimit, kQLimit + kLargestR>(q, r); }

  static Lane saturate(Lane total) { return kk::clamp<kAppLimit>(total); }

  static Lane stored(Lane r, Lane q, Lane app) {
    if constexpr (!kStoresApplied) return r;
    else return kk::subtract_within<kMessageLimit, kAppLimit + kQLimit>(app, q);
  }
};
