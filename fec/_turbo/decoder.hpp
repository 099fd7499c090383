// Loads a group of frames, iterates, and writes each frame out when it stops.
#include "fec/_turbo/runs.hpp"
#include "fec/accepted.hpp"
#include "fec/crc.hpp"
#include "fec/received.hpp"

constexpr int kBlock = kStages * kInputs;
constexpr int kMessageBits = kBlock - kFiller - kCrcBits;
constexpr bool kStops = kAgreementStop || kCrcStop;

// `channel` holds a record of data and parity values for each stage of each component, and then
// the two tails.
inline int data_place(int bit) { return bit / kInputs * kRecord + bit % kInputs; }

inline void load(const kk::Team& team, State& state, const Args& args, Probe& probe) {
  constexpr int kTails = 2 * kStages * kRecord;
  if constexpr (kPunctured) team.each(kTails + 2 * kTailBits, [&](int i) { state.channel[i] = Narrow{}; });
  // A filler bit is a certain 0, and so are the first encoder's parities up to there.
  team.each(kFiller, [&](int bit) {
    state.channel[data_place(bit)] = state.channel[data_place(bit) + kInputs] = kk::splat<Narrow>(kLlrLimit);
  });
  team.each_position<Lane>(
      kTurn, [&](int frame, int position) { return received<kTurn, kSentBits>(args, frame, position); },
      [&](int position, Lane value) {
        state.channel[kPlace[position]] = narrowed(value);
        probe(kChannelSignal, position, value);
      });
  team.each(kBlock, [&](int bit) {
    const int natural = kPosteriorPlace[kBlock + bit] - kBlock;
    state.channel[data_place(kBlock + bit)] = state.channel[data_place(natural)];
  });

  team.each((1 + kShuffled) * kAllPriors, [&](int i) { state.priors[i] = Narrow{}; });
  team.each(2 * kSlots, [&](int index) {
    const int slot = index / 2;
    Metrics metrics{};
    if (kTailBits && slot == 1) {
      kk::unrolled<kStates - 1, 1>([&](auto s) { metrics.of[s] = Metric::from(kk::splat<Lane>(-kPenalty)); });
    } else if (kTailBits && slot / 2 == 1) {
      Lane tail[kTailBits + 1];
      kk::unrolled<kTailBits>([&](auto i) { tail[i] = widened(state.channel[kTails + slot % 2 * kTailBits + i]); });
      kk::unrolled<kStates>([&](auto s) { metrics.of[s] = Metric::from(Lane{} - cost_of<kTail[s], kTailBits>(tail)); });
    }
    metrics.normalize();
    put(state.slots, index, metrics);
  });
}

// The posteriors of the message are those from `first` on.
inline void write_bits(const kk::Team& team, State& state, const Args& args, kk::Frames chosen, int first) {
  team.write_rows(chosen, args.bits, kk::ceil_div(kMessageBits, 32), [&](int word) {
    const int left = kMessageBits - 32 * word;
    return kk::pack_signs(left < 32 ? left : 32, [&](int bit) { return state.posteriors[first + 32 * word + bit]; });
  });
}

inline kk::Frames disagreeing(const kk::Team& team, State& state) {
  return team.any_negative(kBlock, [&](int bit) {
    return kk::sign_product(state.posteriors[bit], state.posteriors[kBlock + bit]);
  });
}

inline kk::Frames failing_crc(const kk::Team& team, State& state, int first) {
  return team.any_negative(1, [&](int) {
    decltype(kk::unsigned_bits(Lane{})) remainder{};
    crc_slices<kBlock - kFiller>([&](int bit) { return kk::unsigned_bits(state.posteriors[first + bit]); },
                                 [&](int, auto bit) { remainder |= bit; });
    return kk::bit_cast<Lane>(remainder);
  });
}

inline void run(const kk::Team& team, State& state, const Args& args) {
  Probe probe{team, args};
  load(team, state, args, probe);
  const int limit = args.half_iteration_limit;
  if (kk::kProbeCounts || limit < 1 + kShuffled) {
    team.each(kBlock, [&](int bit) { state.posteriors[bit] = widened(state.channel[data_place(bit)]); });
  }

  kk::Frames running = kk::first_frames(team.frames);
  for (int halves = 0;; ++halves) {
    const int first = kFiller + (!kShuffled && halves > 0 && halves % 2 == 0) * kBlock;
    if constexpr (kk::kProbeCounts) {
      write_bits(team, state, args, running, first);
      probe.decided(running, halves);
    }
    kk::Frames going_on = halves < limit ? running : 0;
    kk::Frames failing = running;
    if (kStops && halves > 0 && !(kShuffled && halves % 2)) {
      if (kAgreementStop && halves > 1) going_on &= failing = disagreeing(team, state);
      if (kCrcStop) going_on &= failing = failing_crc(team, state, first);
    }
    if (const kk::Frames stopped = running & ~going_on) {
      write_bits(team, state, args, stopped, first);
      if (args.posterior) {
        team.write_rows(stopped, args.posterior, kMessageBits, [&](int bit) { return state.posteriors[first + bit]; });
      }
      team.mark(stopped, args.half_iterations, halves);
      report_accepted<kStops>(team, args, stopped, failing);
    }
    running = going_on;
    if (!running) return probe.finish();
    probe.step(running, halves);
    const bool last = halves + 1 + kShuffled >= limit;
    const int deciding = kStops || kk::kProbeCounts ? 2 * kStages : last ? (2 - kShuffled) * kStages : 0;
    Pass{state, probe, halves / 2 % 2, deciding}.half_iteration(team, halves % 2);
  }
}
