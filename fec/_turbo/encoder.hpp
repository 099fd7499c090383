// Encodes 32 frames at once. A slice is a word that holds one position of each frame.
#include "fec/crc.hpp"
#include "kernelkit/slices.hpp"

// The sum of the values that the mask names.
template <u32 Mask, int Count> inline u32 sum_of(const u32 (&values)[Count]) {
  u32 sum = 0;
  kk::unrolled<Count>([&](auto i) {
    if constexpr (Mask >> i & 1) sum ^= values[i];
  });
  return sum;
}

// Takes the cells through the block, and writes the parities.
inline void run_encoder(int encoder, u32 (&cells)[kMemory], const u32* slices, u32* made) {
  for (int step = 0; step < kSteps; ++step) {
    u32 taps[kMemory + kInputs];
    kk::unrolled<kMemory>([&](auto i) { taps[i] = cells[i]; });
    kk::unrolled<kInputs>([&](auto i) { taps[kMemory + i] = slices[kInput[encoder][step * kInputs + i]]; });
    kk::unrolled<kMemory>([&](auto i) { cells[i] = sum_of<kStep[i]>(taps); });
    kk::unrolled<kParities>([&](auto i) { made[step * kParities + i] = sum_of<kStep[kMemory + i]>(taps); });
  }
}

inline void run(const kk::Team& team, State& state, const Args& args) {
  u32* const slices = reinterpret_cast<u32*>(&state.slices[0]);
  kk::slice_rows(team, args.message, slices);
  constexpr int kMade = kSteps * kParities + kTailBits;
  if constexpr (kCrcBits > 0) {
    team.each(1, [&](int) {
      crc_slices<kMessageBits>([&](int bit) { return slices[bit % 32 * args.message.stride + bit / 32]; },
                               [&](int i, u32 check) { slices[kZero + 1 + 2 * kMade + i] = check; });
    });
  }
  team.each(2, [&](int encoder) {
    u32* const made = slices + kZero + 1 + encoder * kMade;
    u32 cells[kMemory] = {};
    if constexpr (kCircular) {
      u32 ended[kMemory] = {};
      run_encoder(encoder, ended, slices, made);
      kk::unrolled<kMemory>([&](auto i) { cells[i] = sum_of<kClosing[i]>(ended); });
    }
    run_encoder(encoder, cells, slices, made);
    kk::unrolled<kTailBits>([&](auto i) { made[kSteps * kParities + i] = sum_of<kClosing[i]>(cells); });
  });
  kk::write_slices(team, args.sent, [&](int position) { return slices[kSent[position]]; });
}
