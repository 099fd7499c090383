// The layers of the matrix. Edge e joins each row of its layer to column kColumn[e], at kShift[e].
// A column that a pass updates is held at kHeldBefore[e] until the edge, and then at kHeldAfter[e].
#pragma once
#include "kernelkit/probes.hpp"
#include "kernelkit/target/rings.hpp"

using Columns = kk::Rings<Lane, kZ, kColumns>;
using Probe = kk::Probe<Lane, Columns::kItems>;

// Hands the probe every value of the columns. It is a phase, if the probe is enabled.
template <class Signal>
inline void probe_columns(const kk::Team& team, Probe& probe, Signal signal, const Columns& columns) {
  if constexpr (kk::kProbing) {
    team.each(kColumns * Columns::kItems, [&](int i) {
      const int column = i / Columns::kItems, item = i % Columns::kItems;
      probe(signal, column * kZ + item, columns.get(column, 0, item));
    });
  }
}

template <int Index> struct Layer {
  static constexpr int kFirst = kFirstEdge[Index];
  static constexpr int kDegree = kFirstEdge[Index + 1] - kFirst;

  // Calls body(j, edge, column, shift) with constants.
  template <class Body> static void each_edge(Body&& body) {
    kk::unrolled<kDegree>([&](auto j) {
      constexpr int column = kColumn[kFirst + j], shift = kShift[kFirst + j];
      body(j.value, kFirst + j, column, shift);
    });
  }

  // Negative where the signs of the posteriors do not satisfy the item's rows.
  static Lane parity(const Columns& app, int item, bool in_pass = false) {
    Lane signs{};
    each_edge([&](int, int edge, int column, int shift) {
      signs = kk::sign_product(signs, app.get(column, shift, item, in_pass ? kHeldBefore[edge] : 0));
    });
    return signs;
  }

  // The messages from the bits to the item's rows.
  static void read(const Columns& app, State& state, Probe& probe, int item, Lane (&q)[kDegree]) {
    each_edge([&](int j, int edge, int column, int shift) {
      q[j] = Arithmetic::difference(app.get(column, shift, item, kLayered ? kHeldBefore[edge] : 0), state.messages(edge, item));
      probe(kQSignal, edge * kZ + item, q[j]);
    });
  }
};

// One phase for each layer, which calls body(Layer, item).
template <class Body> inline void each_layer(const kk::Team& team, Body&& body) {
  kk::unrolled<kLayers>([&](auto index) {
    using Current = Layer<index>;  // to NVRTC, `index` is no constant once it is captured
    team.each<Columns::kItems>([&](int item) { body(Current{}, item); });
  });
}
