// Loads a group of frames, searches the trellis, and writes the message.
#include "fec/received.hpp"

constexpr int kMotherBits = kBlockSteps * kOutputs;

// Bit i is the input at step first + i, for i < count.
inline auto packed_inputs(State& state, int first, int count) {
  kk::Like<u32, Lane> all{};
  for (int start = 0; start < count; start += kLaneBits) {
    Word part{};
    for (int i = count < start + kLaneBits ? count : start + kLaneBits; i-- > start;) {
      part = (part + part) | state.path[first + i] >> word(kMemory - 1);
    }
    all |= kk::convert<u32>(part) << u32(start);
  }
  return all;
}

inline void run(const kk::Team& team, State& state, const Args& args) {
  if constexpr (kTurn < kMotherBits) team.each(kMotherBits, [&](int i) { state.channel[i] = Lane{}; });
  team.each_position<Lane>(
      kTurn, [&](int frame, int position) { return received<kTurn, kSentBits>(args, frame, position); },
      [&](int position, Lane value) { state.channel[kInOrder ? position : kPlace[position]] = value; });
  Probe probe{team, args};
  if constexpr (kk::kProbing) team.each(kMotherBits, [&](int i) { probe(kChannelSignal, i, state.channel[i]); });

  search(team, state, probe);

  const kk::Frames all = kk::first_frames(team.frames);
  team.write_rows(all, args.bits, kk::ceil_div(kMessageBits, 32), [&](int index) {
    const int left = kMessageBits - 32 * index;
    return packed_inputs(state, 32 * index, left < 32 ? left : 32);
  });
  if (args.posterior) {
    team.write_rows(all, args.posterior, kMessageBits, [&](int bit) {
      return state.path[bit] >= word(kStates / 2) ? kk::splat<Lane>(-1) : kk::splat<Lane>(1);
    });
  }
  team.mark(all, args.half_iterations, args.half_iteration_limit);
  probe.decided(all, args.half_iteration_limit);
  probe.finish();
}
