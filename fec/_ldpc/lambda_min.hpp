// The check rule that joins only the kMinima least magnitudes. An edge knows itself among them by
// its value. A degree that is no constant is at least kMinima.
#pragma once
#include "fec/_ldpc/others.hpp"
#include "kernelkit/target/choice.hpp"

template <int Room, class Degree> inline void check_rule(Degree degree, const Lane (&q)[Room], Lane (&r)[Room]) {
  constexpr int kCount = kMinima < Room ? kMinima : Room;
  constexpr kk::Index<kCount> count{};
  const Lane limit = kk::splat<Lane>(kMagnitudeLimit);
  Lane least[kCount], signs{};
  each_index(count, [&](int i) { least[i] = limit; });
  each_index(degree, [&](int j) {
    Lane rest = kk::abs(q[j]);
    each_index(count, [&](int i) {
      const Lane greater = kk::max(least[i], rest);
      least[i] = kk::min_magnitude(least[i], rest);
      rest = greater;
    });
    signs = kk::sign_product(signs, q[j]);
  });

  // In ascending order, without least[i]. The last one leaves none out.
  Lane without[kCount + 1];
  each_index(kk::Index<kCount + 1>{}, [&](int left_out) {
    auto all = Joining::seed();
    each_index(count, [&](int i) {
      const bool starts = !Joining::kSeeded && i == (left_out == 0);
      if (i != left_out) all = starts ? Joining::item(least[i]) : Joining::join(all, Joining::item(least[i]));
    });
    without[left_out] = Joining::magnitude(all);
  });

  each_index(degree, [&](int j) {
    const Lane own = kk::min_magnitude(kk::abs(q[j]), limit);
    Lane magnitude = without[kCount];
    each_index(count, [&](int back) {
      const int i = kCount - 1 - back;
      magnitude = kk::where_negative(least[i] - own, magnitude, without[i]);
    });
    r[j] = kk::with_sign(magnitude, kk::sign_product(signs, q[j]));
  });
}
