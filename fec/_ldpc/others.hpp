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

// `from_others` for a long row and a join that is exact in any order, a few edges at a time. Chains
// of dependent joins are then short, and what is needed at once fits the registers.
template <class Rule, int Degree, int Room> inline void from_other_groups(const Lane (&q)[Room], Lane (&r)[Room]) {
  constexpr int kGroups = kk::ceil_div(Degree, 5);
  Lane whole[kGroups], signs{};
  kk::unrolled<Degree>([&](auto j) {
    Lane& group = whole[j * kGroups / Degree];
    group = j * kGroups % Degree < kGroups ? Rule::item(q[j]) : Rule::join(group, Rule::item(q[j]));
    signs = kk::sign_product(signs, sign_of(q[j]));
  });
  kk::unrolled<kGroups>([&](auto group) {
    constexpr int kGroup = group, kFirst = kk::ceil_div(kGroup * Degree, kGroups);
    constexpr int kCount = kk::ceil_div((kGroup + 1) * Degree, kGroups) - kFirst;
    Lane before[kCount], own[kCount];
    before[0] = Rule::seed();
    kk::unrolled<kGroups>([&](auto other) {
      if constexpr (other != kGroup) before[0] = Rule::join(before[0], whole[other]);
    });
    kk::unrolled<kCount>([&](auto j) {
      own[j] = q[kFirst + j];
      kk::compute_now(own[j]);  // a magnitude is cheaper to take again than to keep
      if constexpr (j > 0) before[j] = Rule::join(before[j - 1], Rule::item(own[j - 1]));
    });
    Lane after = Rule::item(own[kCount - 1]);
    kk::unrolled<kCount>([&](auto back) {
      constexpr int j = kCount - 1 - back;
      r[kFirst + j] = Rule::answer(back == 0 ? before[j] : Rule::join(before[j], after), kk::sign_product(signs, sign_of(own[j])));
      if constexpr (back > 0) after = Rule::join(Rule::item(own[j]), after);
    });
  });
}

// r[j] = the sign of the other q, on the magnitude of the other items, joined.
// Items before j are joined from the left, and those after it from the right. If the rule is
// kSeeded, its seed() comes before them all.
template <class Rule, int Room, class Degree>
inline void from_others(Degree degree, const Lane (&q)[Room], Lane (&r)[Room]) {
  if constexpr (Rule::kAnyOrder && !kk::kSame<Degree, int>) {
    if constexpr (Degree::value >= 10) return from_other_groups<Rule, Degree::value>(q, r);
  }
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
