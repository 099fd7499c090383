// Maximum-likelihood decoding of a tail-biting block.
//
// A first pass starts in all states. Its metric at a state bounds the cost of every codeword that
// starts and ends there. Further passes try one state each, least bound first, until no bound lies
// under the best cost found.
#include "fec/_convolutional/trellis.hpp"

// Fills `path` with the state after each step.
inline void search(const kk::Team& team, State& state, Probe& probe) {
  const Trellis trellis{state, probe};
  const Lane unreached = kk::splat<Lane>(kUnreached), one = kk::splat<Lane>(1);
  const auto least_bound = [&] { return best_of([&](int s) { return state.bounds[s]; }); };
  Lane best = unreached;
  Word end{};
  for (bool first = true;; first = false) {
    const Lane penalty = first ? Lane{} : kk::splat<Lane>(kPenalty);
    kk::unrolled<kStates>([&](auto s) { trellis.metric<0>(s) = end == word(s) ? Lane{} : penalty; });
    trellis.pass([](auto, int) {});
    if (first) {
      kk::unrolled<kStates>([&](auto s) { state.bounds[s] = trellis.metric<kSteps % 2>(s); });
      end = least_bound().state;
    }

    Lane cost{};
    kk::unrolled<kStates>([&](auto s) { cost = end == word(s) ? trellis.metric<kSteps % 2>(s) : cost; });
    const auto better = cost < best;
    if (team.any_negative(1, [&](int) { return better ? Lane{} - one : one; })) {
      Word s = end;
      for (int t = kSteps; t-- > 0; s = trellis.before(t, s)) state.path[t] = better ? s : state.path[t];
      // Only the first pass can give a path that does not close.
      best = s == end ? kk::min(cost, best) : best;
      if (first) end = s == end ? end : word(kStates);
    }

    for (int s = 0; s < kStates; ++s) state.bounds[s] = end == word(s) ? unreached : state.bounds[s];
    const Best next = least_bound();
    if (!team.any_negative(1, [&](int) { return next.metric < best ? Lane{} - one : one; })) return;
    end = next.state;
  }
}
