// The check rule that joins all the other edges.
#pragma once
#include "fec/_ldpc/others.hpp"

template <int Room, class Degree> inline void check_rule(Degree degree, const Lane (&q)[Room], Lane (&r)[Room]) {
  from_others<Joining>(degree, q, r);
}
