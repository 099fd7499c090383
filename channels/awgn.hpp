// Packed bits to soft values: (+-1 + sigma * noise) * scale, with bit 0 sent as +1.
#include "kernelkit/noise.hpp"

inline void run(const kk::Team& team, State&, const Args& args) {
  using namespace kk;
  const Stream stream{args.seed, args.address, args.frame};
  const float deviation = args.sigma * args.scale;
  const u16* bits = reinterpret_cast<const u16*>(args.sent[0]);
  fill_with_noise<kSentBits>(team, stream, deviation * deviation, args.soft[0], [&](u32 position, Floats radius, Floats direction) {
    const u32 sent = bits[position / 16] >> position % 16;
    return fma(radius, direction, select_by_bits(sent, -args.scale, args.scale));
  });
}
