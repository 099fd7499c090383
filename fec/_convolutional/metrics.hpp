// Path metrics, which are costs. `Metrics` of `model.py` is the NumPy twin.
#pragma once
#include "kernelkit/lanes.hpp"

constexpr int kMemory = 6, kStates = 1 << kMemory;
constexpr int kLaneBits = 8 * sizeof(kk::Element<Lane>);
// A modulo metric lies in the top bits of its lane, so that the lane's overflow does the wrapping.
constexpr int kSpareBits = kModulo ? kLaneBits - kMetricBits : 0;

inline Word word(int value) { return kk::splat<Word>(value); }

template <class L> inline L plus(L a, L b) {
  if constexpr (kModulo) return kk::bit_cast<L>(Word(kk::bit_cast<Word>(a) + kk::bit_cast<Word>(b)));
  else return a + b;
}

template <class L> inline L minus(L a, L b) {
  if constexpr (kModulo) return kk::bit_cast<L>(Word(kk::bit_cast<Word>(a) - kk::bit_cast<Word>(b)));
  else return a - b;
}

template <class L> inline L to_metric(L x) {
  if constexpr (kModulo) return kk::bit_cast<L>(Word(kk::bit_cast<Word>(x) << word(kSpareBits)));
  else return x;
}

template <class L> inline L from_metric(L x) {
  if constexpr (kModulo) return x >> kk::splat<L>(kSpareBits);
  else return x;
}

inline auto less(Lane a, Lane b) {
  if constexpr (kModulo) return minus(a, b) < Lane{};
  else return a < b;
}

// For each word of outputs, the sizes of the channel values that contradict it.
struct Costs {
  Lane of[1 << kOutputs];

  template <class Channel> explicit Costs(Channel&& channel) {
    kk::unrolled<kOutputs>([&](auto output) {
      const Lane value = channel(output), positive = kk::max(value, Lane{});
      const Lane if_one = to_metric(positive), if_zero = to_metric(positive - value);
      kk::unrolled<1 << output>([&](auto rest) {
        of[(1 << output) + rest] = output ? plus(of[rest], if_one) : if_one;
        of[rest] = output ? plus(of[rest], if_zero) : if_zero;
      });
    });
  }
};

struct Best {
  Lane metric;
  Word state;
};

// Over metric(First) to metric(First + Count - 1): neighbours first, and a tie goes to the lower.
template <int Count = kStates, int First = 0, class Metric> inline Best best_of(Metric&& metric) {
  if constexpr (Count == 1) {
    return {metric(First), word(First)};
  } else {
    const Best low = best_of<Count / 2, First>(metric), high = best_of<Count / 2, First + Count / 2>(metric);
    const auto wins = less(high.metric, low.metric);
    return {wins ? high.metric : low.metric, wins ? high.state : low.state};
  }
}
