// Add-compare-select and traceback, with one frame in each lane.
#pragma once
#include "fec/_convolutional/metrics.hpp"
#include "kernelkit/probes.hpp"

using Probe = kk::Probe<Lane>;

// A step's decisions fill this many words: that of state s is bit s % kLaneBits of word s / kLaneBits.
constexpr int kStepWords = kStates / kLaneBits;

inline void shift_in_sign(Word& bits, Lane x) {
  const Word sign = kk::bit_cast<Word>(x);
  // Vector units cannot shift bytes.
  if constexpr (kLaneBits == 8) bits = sign > word(127) ? bits + bits + word(1) : bits + bits;
  else bits = bits << word(1) | sign >> word(kLaneBits - 1);
}

struct Trellis {
  State& state;
  Probe& probe;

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
    // From the last butterfly down, as decisions are shifted into their words.
    kk::unrolled<kStates / 2>([&](auto countdown) {
      constexpr int kButterfly = kStates / 2 - 1 - countdown;
      const Lane even = metric<Bank>(2 * kButterfly), odd = metric<Bank>(2 * kButterfly + 1);
      // The two new states take the same two words, crosswise.
      constexpr int kWordA = kWord[2 * kButterfly], kWordB = kWord[2 * kButterfly + 1];
      kk::unrolled<2>([&](auto input) {
        constexpr int kState = kButterfly + input * kStates / 2;
        const Lane even_cost = costs.of[input ? kWordB : kWordA], odd_cost = costs.of[input ? kWordA : kWordB];
        Lane survivor = plus(even, even_cost);
        if constexpr (!Opening) {
          const Lane other = plus(odd, odd_cost);
          const Lane gap = kModulo ? plus(minus(odd, even), minus(odd_cost, even_cost)) : other - survivor;
          survivor = kModulo ? plus(survivor, kk::min(gap, Lane{})) : kk::min(other, survivor);
          shift_in_sign(decisions[kState / kLaneBits], gap);
        }
        metric<1 - Bank>(kState) = survivor;
        if constexpr (kSubtract) least = kState == kStates / 2 - 1 ? survivor : kk::min(least, survivor);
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
    const Word older = (s + s) & word(kStates - 1);
    return older | (bits >> (s & word(kLaneBits - 1)) & word(1));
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
