// The layered schedule: each layer updates the posteriors at once.
#pragma once
#include "fec/_ldpc/graph.hpp"

inline void start(const kk::Team&, State&) {}

inline void iterate(const kk::Team& team, State& state) {
  const Columns app{state.app};
  each_layer(team, [&](auto layer, int item) {
    Lane q[layer.kDegree], r[layer.kDegree];
    layer.read(app, state, item, q);
    check_rule(q, r);
    layer.each_edge([&](int j, int edge, int column, int shift) {
      const Lane updated = Arithmetic::sum(q[j], r[j]);
      app.put(column, shift, item, updated);
      state.messages(edge, item) = Arithmetic::stored(r[j], q[j], updated);
    });
  });
}
