// One pass over a terminated block, or over a tail-biting one and its overlaps.
#include "fec/_convolutional/trellis.hpp"

// Fills `path` with the state after each step of the message.
inline void search(const kk::Team&, State& state, Probe& probe) {
  const Trellis<Probe> trellis{state, probe};

  // From state `s` after `done` steps, decides those of the steps [first, end) that are the message's.
  const auto decide = [&](Word s, int done, int first, int end) {
    first = first > kOverlap ? first : kOverlap;
    end = end < kOverlap + kMessageBits ? end : kOverlap + kMessageBits;
    if (first >= end) return;
    for (int t = done; t-- > end;) s = trellis.before(t, s);
    for (int t = end; t-- > first; s = trellis.before(t, s)) state.path[t - kOverlap] = s;
  };

  int decided = 0;
  kk::unrolled<kStates>([&](auto s) { trellis.metric<0>(s) = Lane{}; });
  trellis.pass([&](auto bank, int done) {
    if constexpr (kDepth + kBlock < kSteps) {
      if (done != decided + kBlock + kDepth || done == kSteps) return;
      decide(kFromBest ? trellis.best<bank>().state : Word{}, done, decided, decided + kBlock);
      decided += kBlock;
    }
  });
  decide(kZeroTail ? Word{} : trellis.best<kSteps % 2>().state, kSteps, decided, kSteps);
}
