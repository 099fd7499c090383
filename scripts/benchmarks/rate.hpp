// Twelve independent chains of the cheapest vector operations, which no core runs faster.
#include "kernelkit/lanes.hpp"

inline void run(const kk::Team&, State&, const Args& args) {
  using L = kk::Lanes<i16>;
  L chains[kChains] = {}, other = kk::splat<L>(args.steps);
  kk::compute_now(other);
  for (int step = 0; step < args.steps; ++step) {
    kk::unrolled<kChains>([&](auto i) {
      chains[i] += other;
      kk::compute_now(chains[i]);
    });
  }
}
