// The one call through which a kernel's values are counted and traced. `probes.py` declares the
// signals and reads the results. Unless it enables them, all of this compiles to nothing.
#pragma once
#include "kernelkit/target/watch.hpp"

namespace kk {

constexpr bool kProbeCounts = kCounting;
constexpr bool kProbing = kCounting || kTracing;

// L is the kernel's lane type. Where a frame has several lanes, as in a ring, their positions lie
// Spacing apart.
template <class L, int Spacing = 1, bool Enabled = kProbing, class Arguments = Args> struct Probe {
  Probe(const Team&, const Arguments&) {}
  void step(Frames, int) {}
  template <int S, class V> void operator()(Index<S>, int, V, u64 = 0) {}
  void decided(Frames, int) {}
  void finish() {}
};

template <class L, int Spacing, class Arguments> struct Probe<L, Spacing, true, Arguments> {
  // All frames are watched until the first step.
  Probe(const Team& team, const Arguments& args) : team_(team), args_(args) {
    step(first_frames(team.frames), 0);
  }

  // Between phases: only the running frames are watched from here on.
  void step(Frames running, int halves) {
    watch_.choose(running);
    halves_ = halves;
  }

  // Only the given lanes hold values.
  template <int S, class V> void operator()(Index<S>, int position, V value, u64 lanes = ~0ull) {
    [[maybe_unused]] const Watch<L> watch = watch_.among(lanes);
    if constexpr (kCounting) {
      constexpr int kFull = kSignalReach[S];
      values_[S] += watch.count(~0ull);
      if constexpr (kSignalSaturates[S] != 0 && kFull <= kLargest<V>) {
        saturated_[S] += watch.count(negative_lanes(splat<V>(kFull - 1) - abs(value)));
      }
      if (args_.probe_bins) bin<S>(watch, args_.probe_bins[0], value);
    }
    if constexpr (kTracing) {
      constexpr int kPeriod = kSignalPeriod[S], kFirst = kSignalFirstTraced[S];
      constexpr int kSize = kSignalSize[S];
      if constexpr (kPeriod != 0) position += halves_ / kPeriod * kSize;
      if (args_.probe_trace) record(watch, args_.probe_trace, kFirst + position, value);
    }
  }

  // Between phases, when `bits` holds what the running frames would give if they stopped now.
  void decided(Frames running, int halves) {
    if constexpr (kCounting) {
      const Frames before = wrong_;
      wrong_ &= ~running;
      wrong_ |= differing<kDecidedBits>(team_, running, args_.bits, args_.probe_truth);
      if (!leads_team()) return;
      u64* const counts = args_.probe_counts[0] + 2 * (kSignals + halves);
      add_count(counts, count_bits(running));
      add_count(counts + 1, count_bits(wrong_) - count_bits(before));  // modulo 2^64
    }
  }

  void finish() {
    if constexpr (kCounting) {
      unrolled<kSignals>([&](auto signal) {
        add_count(args_.probe_counts[0] + 2 * signal, values_[signal]);
        add_count(args_.probe_counts[0] + 2 * signal + 1, saturated_[signal]);
      });
    }
  }

 private:
  template <int S, class V> KK_OUT_OF_LINE static void bin(Watch<L> watch, u64* bins, V value) {
    constexpr int kFull = kSignalReach[S], kShift = kSignalShift[S], kFirst = kSignalFirstBin[S];
    const auto add = [&](int, int, i32 whole) {
      whole = whole < -kFull ? -kFull : whole > kFull ? kFull : whole;
      add_count(bins + kFirst + ((whole + kFull) >> kShift), 1);
    };
    if constexpr (kIsFloat<V>) watch.each(round_to_int(clamp<kFull>(value + value)), add);
    else watch.each(value, add);
  }

  template <class T, class V>
  KK_OUT_OF_LINE static void record(Watch<L> watch, Rows<T> trace, int position, V value) {
    watch.each(value, [&](int frame, int row, auto x) { trace[frame][position + row * Spacing] = x; });
  }

  const Team& team_;
  const Arguments& args_;
  Watch<L> watch_{};
  int halves_ = 0;
  Frames wrong_ = 0;
  u64 values_[kSignals] = {}, saturated_[kSignals] = {};
};

}  // namespace kk
