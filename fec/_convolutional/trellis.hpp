// Add-compare-select and traceback, with one frame in each lane.
#pragma once
#include "fec/_convolutional/metrics.hpp"
#include "kernelkit/probes.hpp"

using Probe = kk::Probe<Lane>;

// A step's decisions fill this many words: that of state s is bit s % kLaneBits of word s / kLaneBits.
constexpr int kStepWords = kStates / kLaneBits;

template <class Probing> struct Trellis {
  State& state;
  Probing& probe;

  // The metrics have two banks. Step t reads bank t % 2, so that every index is a constant.
  template <int Bank> Lane& metric(int s) const { return state.metrics(Bank * kStates + s, 0); }

  template <int Bank> Best best() const {
    return best_of([&](int s) { return metric<Bank>(s); });
  }

  static int ring_place(int t) { return (kRing == kSteps ? t : t & (kRing - 1)) * kStepWords; }

  // While Opening, the zeros of the known start are still leaving the register.
  template <int Bank, bool Opening = false> void step(int t) const {
    const int first = (kOverlap ? u32(t + kBlockSteps - kOverlap % kBlockSteps) % kBlockSteps : t) * kOutputs;
    const Costs costs([&](int output) { return state.channel[first + output]; });
    Word decisions[kStepWords] = {};
    Lane least{};
    kk::unrolled<kStates / 2>([&](auto butterfly) {
      const Lane even = metric<Bank>(2 * butterfly), odd = metric<Bank>(2 * butterfly + 1);
      kk::unrolled<2>([&](auto input) {
        constexpr int kState = decltype(butterfly)::value + input * kStates / 2;
        constexpr int kEvenWord = kWord[2 * kState], kOddWord = kWord[2 * kState + 1];
        Lane survivor = plus(even, costs.of[kEvenWord]);
        if constexpr (!Opening) {
          const Lane other = plus(odd, costs.of[kOddWord]);
          const auto wins = kModulo ? minus(minus(odd, even), minus(costs.of[kEvenWord], costs.of[kOddWord])) < Lane{}
                                    : other < survivor;
          survivor = kModulo ? (wins ? other : survivor) : kk::min(other, survivor);
          Word& bits = decisions[kState / kLaneBits];
          bits = wins ? bits | word(1u << kState % kLaneBits) : bits;
        }
        metric<1 - Bank>(kState) = survivor;
        if constexpr (kSubtract) least = kState ? kk::min(least, survivor) : survivor;
      });
    });
    kk::unrolled<kSubtract ? kStates : 0>([&](auto s) {
      metric<1 - Bank>(s) = kk::min(metric<1 - Bank>(s) - least, kk::splat<Lane>((1 << kMetricBits) - 1));
    });
    kk::unrolled<kStepWords>([&](auto i) { state.survivors[ring_place(t) + i] = decisions[i]; });
    if constexpr (kProbesSteps && kk::kProbing) show<1 - Bank>(t);
  }

  template <int Bank> void show(int t) const {
    Lane metrics[kStates];
    kk::unrolled<kStates>([&](auto s) { metrics[s] = from_metric(metric<Bank>(s)); });
    KK_NO_UNROLL for (int s = 0; s < kStates; ++s) {
      const Word bits = state.survivors[ring_place(t) + s / kLaneBits];
      probe(kk::Index<kProbesSteps>{}, t * kStates + s, metrics[s]);
      probe(kk::Index<2 * kProbesSteps>{}, t * kStates + s,
            (bits & word(1u << s % kLaneBits)) != Word{} ? kk::splat<Lane>(1) : Lane{});
    }
  }

  // Runs all steps from the metrics in bank 0, and calls after(bank, steps done) after each.
  template <class After> void pass(After&& after) const {
    constexpr int kOpening = kZeroTail ? kMemory : 0;
    KK_NO_UNROLL for (int t = 0; t < kOpening; t += 2) step<0, true>(t), step<1, true>(t + 1);
    KK_NO_UNROLL for (int t = kOpening; t < kSteps; t += 2) {
      step<0>(t);
      after(kk::Index<1>{}, t + 1);
      if (kSteps % 2 && t + 1 == kSteps) break;
      step<1>(t + 1);
      after(kk::Index<0>{}, t + 2);
    }
  }

  // The state before step t, on the survivor that is in state `s` after it.
  Word before(int t, Word s) const {
    const Word bits = word_of<kStepWords>(ring_place(t), s);
    return (s + s & word(kStates - 1)) | (bits >> (s & word(kLaneBits - 1)) & word(1));
  }

  template <int Count> Word word_of(int first, Word s) const {
    if constexpr (Count == 1) {
      return state.survivors[first];
    } else {
      const Word low = word_of<Count / 2>(first, s), high = word_of<Count / 2>(first + Count / 2, s);
      return (s & word(Count / 2 * kLaneBits)) != Word{} ? high : low;
    }
  }
};
