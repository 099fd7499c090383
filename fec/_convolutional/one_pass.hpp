// One pass over a terminated block, or over a tail-biting one and its overlaps.
#include "fec/_convolutional/trellis.hpp"

// Follows Count survivors side by side, as each step waits on the last. Survivor i decides the
// `length` steps from first + i * length on, and is in state s[i] `depth` steps after them.
template <int Count> inline void decide(const Trellis& trellis, Word (&s)[Count], int first, int length, int depth) {
  if (first + Count * length <= kOverlap || first >= kOverlap + kMessageBits) return;
  KK_NO_UNROLL for (int back = length + depth; back-- > length;) {
    kk::unrolled<Count>([&](auto i) { s[i] = trellis.before(first + i * length + back, s[i]); });
  }
  KK_NO_UNROLL for (int back = length; back-- > 0;) {
    kk::unrolled<Count>([&](auto i) {
      const int t = first + i * length + back;
      if (u32(t - kOverlap) < kMessageBits) trellis.state.path[t - kOverlap] = s[i];
      s[i] = trellis.before(t, s[i]);
    });
  }
}

// Fills `path` with the state after each step of the message.
inline void search(const kk::Team&, State& state, Probe& probe) {
  const Trellis trellis{state, probe};
  int decided = 0, waiting = 0;
  kk::unrolled<kStates>([&](auto s) { trellis.metric<0>(s) = Lane{}; });
  trellis.pass([&](auto bank, int done) {
    if constexpr (kDepth + kBlock < kSteps) {
      if (done != decided + (waiting + 1) * kBlock + kDepth || done == kSteps) return;
      state.starts[waiting++] = kFromBest ? trellis.best<bank>().state : Word{};
      if (waiting < kTogether) return;
      Word starts[kTogether];
      kk::unrolled<kTogether>([&](auto i) { starts[i] = state.starts[i]; });
      decide(trellis, starts, decided, kBlock, kDepth);
      decided += kTogether * kBlock, waiting = 0;
    }
  });
  for (int i = 0; i < waiting; ++i, decided += kBlock) {
    Word start[] = {state.starts[i]};
    decide(trellis, start, decided, kBlock, kDepth);
  }
  Word end[] = {kZeroTail ? Word{} : trellis.best<kSteps % 2>().state};
  decide(trellis, end, decided, kSteps - decided, 0);
}
