// One stage of the trellis. A cost is minus a branch metric: the sum of the LLRs of the 1 bits.
#pragma once
#include "fec/_turbo/arithmetic.hpp"

constexpr int kSymbols = 1 << kInputs;
constexpr int kRecord = kInputs + kParities;

// The cost of a word of Count bits, summed from its first bit on.
template <u32 Bits, int Count> inline Lane cost_of(const Lane* llr) {
  if constexpr (Bits == 0) return Lane{};
  else if constexpr (Bits % 2 == 0) return cost_of<Bits / 2, Count - 1>(llr);
  else if constexpr (Bits == 1) return llr[Count - 1];
  else return cost_of<Bits / 2, Count - 1>(llr) + llr[Count - 1];
}

// A branch is named by the state that it leaves and by its input symbol.
struct Branches {
  Lane own[kPriors];  // channel and prior together, for each bit or for each symbol but 00
  Lane parity[kParities];

  Branches(const Lane (&channel)[kRecord], const Lane (&prior)[kPriors]) {
    kk::unrolled<kPriors>([&](auto i) {
      if constexpr (kBySymbol) own[i] = cost_of<i + 1, kInputs>(channel) + prior[i];
      else own[i] = channel[i] + prior[i];
    });
    kk::unrolled<kParities>([&](auto i) { parity[i] = channel[kInputs + i]; });
  }

  template <int State, int Symbol> Lane cost() const {
    constexpr u32 kBits = kParity[State][Symbol];
    const Lane parities = cost_of<kBits, kParities>(parity);
    if constexpr (Symbol == 0) {
      return parities;
    } else {
      const Lane data = kBySymbol ? own[(Symbol - 1) % kPriors] : cost_of<Symbol, kInputs>(own);
      return kBits ? data + parities : data;
    }
  }

  // The metrics on the other side of the stage.
  template <bool Forward> Metrics advance(const Metrics& near) const {
    Metrics far;
    kk::unrolled<kStates>([&](auto state) {
      constexpr int kFar = state;
      far.of[kFar] = Metric::tree<kSymbols>([&](auto symbol) {
        constexpr int kNear = Forward ? kPrevious[kFar][symbol] : kNext[kFar][symbol];
        return Metric::minus(near.of[kNear], Metric::from(cost<Forward ? kNear : kFar, symbol>()));
      });
    });
    far.normalize();
    return far;
  }

  // For each symbol, max* over all paths that have it.
  template <bool Forward> void paths(const Metrics& near, const Metrics& far, Lane (&best)[kSymbols]) const {
    kk::unrolled<kSymbols>([&](auto symbol) {
      constexpr int kSymbol = symbol;
      best[kSymbol] = Path::tree<kStates>([&](auto leaves) {
        constexpr int kEnters = kNext[leaves][kSymbol];
        const Lane across = Path::minus(near.read(Forward ? leaves : kEnters), Path::from(cost<leaves, kSymbol>()));
        return Path::plus(across, far.read(Forward ? kEnters : leaves));
      });
    });
  }

  template <int Bit> static Lane posterior(const Lane (&best)[kSymbols]) {
    if constexpr (kInputs == 1) return Path::gap(best[0], best[1]);
    else return Path::gap(Path::max_star(best[0], best[1 + Bit]), Path::max_star(best[2 - Bit], best[3]));
  }

  void extrinsics(const Lane (&best)[kSymbols], Lane (&extrinsic)[kPriors]) const {
    kk::unrolled<kPriors>([&](auto i) {
      if constexpr (kBySymbol) extrinsic[i] = Path::gap(best[0], best[i + 1]) - own[i];
      else extrinsic[i] = posterior<i>(best) - own[i];
    });
    prepare_to_send(extrinsic);
  }
};
