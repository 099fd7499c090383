// The layered schedule: each layer updates the posteriors at once.
#pragma once
#include "fec/_ldpc/graph.hpp"

inline void start(const kk::Team&, State&) {}

// Returns the frames that the pass-parity rule does not stop.
inline kk::Frames iterate(const kk::Team& team, State& state, Probe& probe) {
  const Columns app{state.app};
  Lane odd{};
  each_layer(team, [&](auto layer, int item) {
    Lane q[layer.kDegree], r[layer.kDegree];
    layer.read(app, state, probe, item, q);
    if constexpr (kPassParityStop) odd = kk::either_sign(odd, layer.parity(app, item, true));
    check_rule(q, r);
    layer.each_edge([&](int j, int edge, int column, int shift) {
      const Lane updated = Arithmetic::sum(q[j], r[j]);
      const Lane stored = Arithmetic::stored(r[j], q[j], updated);
      app.put(column, shift, item, updated, kHeldAfter[edge]);
      state.messages(edge, item) = stored;
      probe(kMessageSignal, edge * kZ + item, stored);
      probe(kPosteriorSignal, edge * kZ + item, updated);
    });
  });
  return kPassParityStop ? app.any_negative(team, [&](int) { return odd; }) : ~kk::Frames{};
}
