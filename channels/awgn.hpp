// Packed bits to soft values: (+-1 + sigma * noise) * scale, with bit 0 sent as +1.
#include "kernelkit/noise.hpp"

inline void run(const kk::Team& team, State&, const Args& args) {
  using namespace kk;
  const Stream stream{args.seed, args.address, args.frame};
  const float deviation = args.sigma * args.scale;
  fill_with_noise<kSentBits>(team, stream, deviation * deviation, args.soft[0], [&](u32 position, Floats radius, Floats direction) {
    return fma(radius, direction, negated_by_bits(args.sent[0], position, args.scale));
  });
}
