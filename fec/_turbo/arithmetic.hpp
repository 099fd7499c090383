// max*, normalization and the scaling of extrinsics. `parts.py` is the NumPy twin.
#pragma once
#include "kernelkit/lanes.hpp"

// Words of Bits bits that wrap, or with Bits = 0 words that hold every value. A wrapping word
// lies in the top bits of its lane, so that the lane's own overflow does the wrapping.
template <int Bits> struct Word {
  static constexpr int kShift = Bits ? 8 * sizeof(kk::Element<Lane>) - Bits : 0;

  template <class L> static L from(L x) {
    if constexpr (Bits) return kk::shift_left<kShift>(x);
    else return x;
  }

  template <class L> static L plus(L a, L b) {
    if constexpr (Bits) return kk::add_wrapping(a, b);
    else return a + b;
  }

  template <class L> static L minus(L a, L b) {
    if constexpr (Bits) return kk::subtract_wrapping(a, b);
    else return a - b;
  }

  // a - b, as a plain number.
  template <class L> static L gap(L a, L b) {
    if constexpr (Bits) return minus(a, b) >> kk::splat<L>(kShift);
    else return a - b;
  }

  template <class L> static L max_star(L a, L b) {
    const L larger = Bits ? plus(b, kk::max(minus(a, b), L{})) : kk::max(a, b);
    if constexpr (!kLogMap) return larger;
    else return plus(larger, from(correction(kk::min(kk::abs(gap(a, b)), kk::splat<L>(kLargestGap)))));
  }

  // Over value(First) to value(First + Count - 1): neighbours first.
  template <int Count, int First = 0, class Value> static Lane tree(Value&& value) {
    if constexpr (Count == 1) return value(kk::Index<First>{});
    else return max_star(tree<Count / 2, First>(value), tree<Count / 2, First + Count / 2>(value));
  }
};

using Metric = Word<kMetricWrap>;
using Path = Word<kPosteriorWrap>;

struct Metrics {
  Lane of[kStates];

  void subtract(Lane amount) {
    kk::unrolled<kStates>([&](auto state) { of[state] -= amount; });
  }

  // After each stage.
  void normalize() {
    if constexpr (kFloat) {
      subtract(of[0]);
      of[0] = Lane{};
    } else if constexpr (kMetricFloor != 0) {
      Lane largest = of[0];
      kk::unrolled<kStates - 1, 1>([&](auto state) { largest = kk::max(largest, of[state]); });
      subtract(largest);
      kk::unrolled<kStates>([&](auto state) { of[state] = kk::max(of[state], kk::splat<Lane>(kMetricFloor)); });
    }
  }

  // Before each run. Metrics that can neither wrap nor saturate need only stay within their lanes.
  void recentre() {
    if constexpr (!kFloat && kMetricWrap == 0 && kMetricFloor == 0) subtract(of[0]);
  }

  // As the output stage takes them.
  Lane read(int state) const {
    return Path::from(kMetricWrap ? Metric::gap(of[state], of[0]) : of[state]);
  }
};

// Scales and saturates extrinsics, for sending.
template <class L, int Count> inline void prepare_to_send(L (&extrinsic)[Count]) {
  const auto scaled = [](L magnitude) { return scale(kk::min(magnitude, kk::splat<L>(kLargestUnscaled))); };
  L least{};
  kk::unrolled<kFromLikeliest ? Count : 0>([&](auto i) { least = kk::min(least, extrinsic[i]); });
  kk::unrolled<Count>([&](auto i) {
    if constexpr (kFloat) extrinsic[i] = kk::clamp<kLlrLimit>(scale(extrinsic[i]));
    else if constexpr (kFromLikeliest) extrinsic[i] = scaled(extrinsic[i] - least) - scaled(-least);
    else extrinsic[i] = kk::with_sign(scaled(kk::abs(extrinsic[i])), extrinsic[i]);
  });
}
