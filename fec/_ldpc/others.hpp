// What all check rules share: each edge's answer leaves that edge out.
#pragma once
#include "kernelkit/lanes.hpp"

// r[j] = the sign of the other q, on the magnitude of start and the other items, joined.
// Items before j are joined from the left, and those after it from the right.
template <int Degree, class Item, class ToItem, class Join, class Answer>
inline void from_others(const Lane (&q)[Degree], Lane (&r)[Degree], Item start, ToItem&& to_item,
                        Join&& join, Answer&& answer) {
  Item items[Degree], before[Degree];
  Lane signs = sign_of(q[0]);
  kk::unrolled<Degree>([&](auto j) {
    items[j] = to_item(q[j]);
    if constexpr (j == 0) {
      before[j] = start;
    } else {
      before[j] = join(before[j - 1], items[j - 1]);
      signs = kk::sign_product(signs, sign_of(q[j]));
    }
  });
  Item after = items[Degree - 1];
  kk::unrolled<Degree>([&](auto back) {
    constexpr int j = Degree - 1 - back;
    const Item others = back == 0 ? before[j] : join(before[j], after);
    if constexpr (back > 0) after = join(items[j], after);
    r[j] = answer(others, kk::sign_product(signs, sign_of(q[j])));
  });
}
