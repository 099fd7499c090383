// What the check rules share: each edge's answer leaves that edge out.
#pragma once
#include "kernelkit/lanes.hpp"

// A degree is a constant, whose loops are unrolled, or a plain int.
template <int Degree, class Body> inline void each_index(kk::Index<Degree>, Body&& body) {
  kk::unrolled<Degree>([&](auto j) { body(j.value); });
}

template <class Body> inline void each_index(int degree, Body&& body) {
  KK_NO_UNROLL
  for (int j = 0; j < degree; ++j) body(j);
}

// r[j] = the sign of the other q, on the magnitude of the other items, joined.
// Items before j are joined from the left, and those after it from the right. If the rule is
// kSeeded, its seed() comes before them all.
template <class Rule, int Room, class Degree>
inline void from_others(Degree degree, const Lane (&q)[Room], Lane (&r)[Room]) {
  using Item = decltype(Rule::item(q[0]));
  Item items[Room], before[Room];
  Lane signs = sign_of(q[0]);
  each_index(degree, [&](int j) {
    items[j] = Rule::item(q[j]);
    if (j == 0) {
      before[j] = Rule::seed();
    } else {
      before[j] = j == 1 && !Rule::kSeeded ? items[0] : Rule::join(before[j - 1], items[j - 1]);
      signs = kk::sign_product(signs, sign_of(q[j]));
    }
  });
  Item after = items[degree - 1];
  each_index(degree, [&](int back) {
    const int j = degree - 1 - back;
    const Item others = back == 0 ? before[j] : j == 0 && !Rule::kSeeded ? after : Rule::join(before[j], after);
    if (back > 0) after = Rule::join(items[j], after);
    r[j] = Rule::answer(others, kk::sign_product(signs, sign_of(q[j])));
  });
}
