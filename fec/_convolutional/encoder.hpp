// Encodes 32 frames at once. A slice is a word that holds one position of each frame.
#include "kernelkit/slices.hpp"

inline void run(const kk::Team& team, State& state, const Args& args) {
  u32* const slices = reinterpret_cast<u32*>(&state.slices[0]);
  u32* const inputs = slices + kZero + 1;
  u32* const outputs = inputs + kMemory + kSteps;
  kk::slice_rows(team, args.message, slices);
  const auto message = [&](u32 bit) { return slices[bit % 32 * (kZero / 32) + bit / 32]; };
  team.each(kMessageBits, [&](int bit) { inputs[kMemory + bit] = message(bit); });
  team.each(kMemory, [&](int cell) {
    inputs[cell] = kTailBiting ? message(kMessageBits - kMemory + cell) : 0;
    if (!kTailBiting) inputs[kMemory + kMessageBits + cell] = 0;
  });
  team.each(kSteps, [&](int step) {
    kk::unrolled<kOutputs>([&](auto output) {
      constexpr u32 kTaps = kGenerators[output];
      u32 sum = 0;
      kk::unrolled<kMemory + 1>([&](auto cell) { sum ^= kTaps >> cell & 1 ? inputs[step + cell] : 0; });
      outputs[output * kSteps + step] = sum;
    });
  });
  kk::write_slices(team, args.sent, [&](int position) { return slices[kSent[position]]; });
}
