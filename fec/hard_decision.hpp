// The decoder of no code.
#include "fec/quantizer.hpp"

inline void run(const kk::Team& team, State&, const Args& args) {
  using namespace kk;
  team.each(ceil_div(kBits, 32), [&](int word) {
    u32 signs = 0;
    for (int bit = 0; bit < 32; bit += kWordLanes) {
      const Floats value = quantize(load<Floats>(args.soft[0] + 32 * word + bit), 1.0f);
      signs |= u32(negative_lanes(value)) << bit;
      if (args.posterior) store(args.posterior[0] + 32 * word + bit, value);
    }
    args.bits[0][word] = signs & low_bits(kBits - 32 * word);
  });
  team.mark(1, args.half_iterations, 0);
}
