// A small matrix as straight code: each layer is a band, and every column and shift a constant.
#pragma once
#include "fec/_ldpc/graph.hpp"

// A column that a pass updates is held at one shift until the edge, and then at another.
struct Edge {
  int block, column, shift, held_before, held_after;

  Lane get(const Columns& columns, int item, bool in_pass) const {
    return columns.get(column, shift, item, in_pass ? held_before : 0);
  }

  void put(const Columns& columns, int item, Lane x) const { columns.put(column, shift, item, x, held_after); }
  Lane& message(State& state, int item) const { return state.messages(block, item); }
};

template <int Number> struct Layer {
  static constexpr int kFirst = kFirstEdge[Number];
  static constexpr int kRoom = kFirstEdge[Number + 1] - kFirst;

  kk::Index<kRoom> degree;
  AllRows rows;

  template <class Body> static void each_edge(Body&& body) {
    kk::unrolled<kRoom>([&](auto j) {
      constexpr int e = kFirst + j;
      constexpr Edge edge{e, kColumn[e], kShift[e], kHeldBefore[e], kHeldAfter[e]};
      body(j.value, edge);
    });
  }
};

inline void clear_messages(const kk::Team& team, State& state) {
  team.each<Columns::kItems>([&](int item) {
    kk::unrolled<kBlocks>([&](auto edge) { state.messages(edge, item) = Lane{}; });
  });
}

// One phase for each layer, which calls body(band, item).
template <class Body, class After> inline void each_band(const kk::Team& team, Body&& body, After&&) {
  kk::unrolled<kLayers>([&](auto index) {
    using Current = Layer<index>;  // to NVRTC, `index` is no constant once it is captured
    team.each<Columns::kItems>([&](int item) { body(Current{}, item); });
  });
}

// The frames in which a row of the layers [First, First + Count) is not satisfied.
template <int First, int Count> inline kk::Frames odd_rows(const kk::Team& team, const Columns& app) {
  return app.any_negative(team, [&](int item) {
    Lane odd{};
    kk::unrolled<Count, First>([&](auto index) {
      odd = kk::either_sign(odd, parity(Layer<index>{}, app, item));
    });
    return odd;
  });
}

// The first layers were updated longest ago, and mostly tell alone that all frames must go on.
inline kk::Frames unsatisfied(const kk::Team& team, const Columns& app, kk::Frames running) {
  constexpr int kEarly = kLayers < 2 ? kLayers : 2;
  const kk::Frames failing = odd_rows<0, kEarly>(team, app) & running;
  if (failing == running) return running;
  return (failing | odd_rows<kEarly, kLayers - kEarly>(team, app)) & running;
}
