// Carries out the runs of `program.py`.
#pragma once
#include "fec/_turbo/stage.hpp"
#include "kernelkit/probes.hpp"

using Probe = kk::Probe<Lane>;

enum Role { kAcquire, kKeep, kOutput };

constexpr int kAllPriors = 2 * kStages * kPriors;

template <class T> inline Lane widened(T x) { return kk::convert<kk::Element<Lane>>(x); }
inline Narrow narrowed(Lane x) { return kk::convert<kk::Element<Narrow>>(x); }

template <class Memory> inline Metrics get(const Memory& memory, int index) {
  Metrics metrics;
  kk::unrolled<kStates>([&](auto state) { metrics.of[state] = memory[index * kStates + state]; });
  return metrics;
}

template <class Memory> inline void put(const Memory& memory, int index, const Metrics& metrics) {
  kk::unrolled<kStates>([&](auto state) { memory[index * kStates + state] = metrics.of[state]; });
}

struct Pass {
  State& state;
  Probe& probe;
  int version;   // the iteration's number, modulo 2
  int deciding;  // the stages under this one write their posteriors

  // `stale` is the set of priors that are read as the last iteration left them.
  Branches branches(int stage, u32 stale) const {
    Lane channel[kRecord], prior[kPriors];
    kk::unrolled<kRecord>([&](auto i) { channel[i] = widened(state.channel[stage * kRecord + i]); });
    kk::unrolled<kPriors>([&](auto i) {
      const int from = kShuffled ? version ^ (stale >> (kBySymbol ? 0 : i) & 1) : 0;
      prior[i] = widened(state.priors[from * kAllPriors + stage * kPriors + i]);
    });
    return {channel, prior};
  }

  // The alphas before a stage and the betas after it, and what the stage gives out.
  void show(int stage, const Metrics& alpha, const Metrics& beta, const Branches& branches,
            const Lane (&best)[kSymbols]) const {
    const int place = kShuffled || stage < kStages ? stage : stage - kStages;
    Lane extrinsic[kPriors];
    branches.extrinsics(best, extrinsic);
    kk::unrolled<kStates>([&](auto s) {
      probe(kMetricSignal, 2 * place * kStates + s, Metric::gap(alpha.of[s], alpha.of[0]));
      probe(kMetricSignal, (2 * place + 1) * kStates + s, Metric::gap(beta.of[s], beta.of[0]));
    });
    kk::unrolled<kPriors>([&](auto i) { probe(kExtrinsicSignal, place * kPriors + i, extrinsic[i]); });
    kk::unrolled<kInputs>([&](auto i) { probe(kPosteriorSignal, place * kInputs + i, Branches::posterior<i>(best)); });
  }

  void output(int stage, const Branches& branches, const Lane (&best)[kSymbols]) const {
    Lane extrinsic[kPriors];
    branches.extrinsics(best, extrinsic);
    kk::unrolled<kPriors>([&](auto i) {
      state.priors[kShuffled * version * kAllPriors + kRoute[stage * kPriors + i]] = narrowed(extrinsic[i]);
    });
    if (stage >= deciding) return;
    kk::unrolled<kInputs>([&](auto i) {
      state.posteriors[kPosteriorPlace[stage * kInputs + i]] = Branches::posterior<i>(best);
    });
  }

  template <int Role, bool Forward> void recurse(int run) const {
    const int count = kRuns[run][2], kept = kRuns[run][5], reads = kRuns[run][6];
    int stage = kRuns[run][1];
    Metrics metrics = get(state.slots, kRuns[run][3] ^ version);
    metrics.recentre();
    KK_NO_UNROLL
    for (int done = 0; done < count; ++done, stage += Forward ? 1 : -1) {
      const Branches here = branches(stage, kShuffled ? kStale[reads + done] : 0);
      if constexpr (Role == kKeep) put(state.kept, kept - done, metrics);
      if constexpr (Role == kOutput) {
        Lane best[kSymbols];
        here.paths<Forward>(metrics, get(state.kept, kept + done), best);
        if constexpr (kk::kProbing) {
          const Metrics far = get(state.kept, kept + done);
          show(stage, Forward ? metrics : far, Forward ? far : metrics, here, best);
        }
        metrics = here.advance<Forward>(metrics);
        kk::unrolled<kStates>([&](auto s) { kk::compute_now(metrics.of[s]); });
        output(stage, here, best);
      } else {
        metrics = here.advance<Forward>(metrics);
      }
    }
    put(state.slots, kRuns[run][4] ^ version, metrics);
  }

  void half_iteration(const kk::Team& team, int half) const {
    for (int phase = kFirstPhase[half]; phase < kFirstPhase[half + 1]; ++phase) {
      team.each(kFirstItem[phase + 1] - kFirstItem[phase], [&](int index) {
        const int item = kFirstItem[phase] + index;
        for (int run = kFirstRun[item]; run < kFirstRun[item + 1]; ++run) {
          kk::unrolled<6>([&](auto kind) {
            if constexpr (kKinds >> kind & 1) {
              if (kRuns[run][0] == kind) recurse<kind / 2, kind % 2 != 0>(run);
            }
          });
        }
      });
    }
  }
};
