// The flooding schedule: every row reads the posteriors of the last iteration.
#pragma once
#include "fec/_ldpc/graph.hpp"

inline void start(const kk::Team& team, State& state) {
  team.each(kColumns * Columns::kItems, [&](int i) { state.total[i] = state.channel[i] = state.app[i]; });
}

inline kk::Frames iterate(const kk::Team& team, State& state, Probe& probe) {
  const Columns app{state.app}, total{state.total};
  each_layer(team, [&](auto layer, int item) {
    Lane q[layer.kDegree], r[layer.kDegree];
    layer.read(app, state, probe, item, q);
    check_rule(q, r);
    layer.each_edge([&](int j, int edge, int column, int shift) {
      total.put(column, shift, item, total.get(column, shift, item, kHeldBefore[edge]) + r[j], kHeldAfter[edge]);
      state.messages(edge, item) = r[j];
      probe(kMessageSignal, edge * kZ + item, r[j]);
    });
  });
  team.each(kColumns * Columns::kItems, [&](int i) {
    state.app[i] = Arithmetic::saturate(state.total[i]);
    state.total[i] = state.channel[i];
  });
  probe_columns(team, probe, kPosteriorSignal, app);
  return ~kk::Frames{};
}
