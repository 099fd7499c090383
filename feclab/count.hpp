// Counts the wrong bits of a frame.
#include "kernelkit/lanes.hpp"

inline void run(const kk::Team& team, State&, const Args& args) {
  using namespace kk;
  const u32 errors = team.sum(ceil_div(kBits, 32 * kWordLanes), [&](int item) {
    const int first = item * kWordLanes;
    const Words wrong = load<Words>(args.message[0] + first) ^ load<Words>(args.decided[0] + first);
    const Words word = iota<Words>() + u32(first);
    const Words tail = word == u32(kBits / 32) ? wrong & low_bits(kBits % 32) : Words{};
    return popcount(word < u32(kBits / 32) ? wrong : tail);
  });
  team.mark(1, args.errors, i32(errors));
}
