// Counts the soft values of a frame that lie beyond the quantizer's range.
#include "kernelkit/lanes.hpp"

inline void run(const kk::Team& team, State&, const Args& args) {
  using namespace kk;
  const u32 clipped = team.sum(ceil_div(kValues, kWordLanes), [&](int item) {
    const Floats size = abs(load<Floats>(args.soft[0] + item * kWordLanes) * args.inverse_step);
    const Words sent = iota<Words>() + u32(item * kWordLanes) < u32(kValues) ? splat<Words>(1) : Words{};
    return size >= args.least_clipped ? sent : Words{};
  });
  team.mark(1, args.clipped, i32(clipped));
}
