// Any matrix, from the tables of `program.py`. The code grows only with the kinds of band, and the
// bands of one step share no column.
#pragma once
#include "fec/_ldpc/graph.hpp"

struct Edge {
  int block, column, shift;

  explicit Edge(int e) : block(e), column(kColumn[e]), shift(kShift[kZ > 1 ? e : 0]) {}

  Lane get(const Columns& columns, int item, bool = false) const { return columns.get_block<kColumn, kShift>(block, item); }
  void put(const Columns& columns, int item, Lane x) const { columns.put_block<kColumn, kShift>(block, item, x); }
  Lane& message(State& state, int item) const { return state.messages[block * Columns::kItems + item]; }
};

// From a ring with a value for each row of the edge, those that belong to the item's bits.
template <class Rings> inline Lane by_bit(const Rings& rings, int ring, Edge edge, int item) {
  return rings.get(ring, edge.shift ? kZ - edge.shift : 0, item);
}

// A band's blocks are consecutive, unless it lacks some of its layer's and so is Listed.
template <int Room, class Degree, class Rows, bool Listed> struct Band {
  static constexpr int kRoom = Room;
  static constexpr bool kWhole = kk::kSame<Rows, AllRows>;

  Degree degree;
  Rows rows;
  int first;

  Edge edge(int j) const { return Edge(Listed ? kListed[first + j] : first + j); }

  template <class Body> void each_edge(Body&& body) const {
    each_index(degree, [&](int j) { body(j, edge(j)); });
  }
};

// A kind of degree 0 loops over its edges.
template <int Kind, class Items, class Body> inline void band_of_kind(int index, Items&& items, Body&& body) {
  constexpr int kDegree = kKindDegree[Kind], kRoom = kDegree ? kDegree : kLargestDegree;
  constexpr bool kWhole = kKindWhole[Kind] != 0, kIsListed = kKindListed[Kind] != 0;
  const auto degree = [&] {
    if constexpr (kDegree != 0) return kk::Index<kDegree>{};
    else return int(kBandDegree[index]);
  }();
  using Degree = decltype(degree);
  const int first = kBandFirst[index];
  items([&](int item) {
    if constexpr (kWhole) {
      body(Band<kRoom, Degree, AllRows, false>{degree, {}, first}, item);
    } else {
      const kk::SomeRows rows = Columns::rows_in<kRowSets>(kBandRows[index], item);
      if (rows.any()) body(Band<kRoom, Degree, kk::SomeRows, kIsListed>{degree, rows, first}, item);
    }
  });
}

// Calls body(band, item) for those of the items that have rows in the band.
template <class Items, class Body> inline void with_band(int index, Items&& items, Body&& body) {
  const int kind = kBandKind[kKinds > 1 ? index : 0];
  kk::unrolled<kKinds>([&](auto each) {
    if (kind == each) band_of_kind<decltype(each)::value>(index, items, body);
  });
}

// One phase over the bands [first, end).
template <class Body> inline void bands_at_once(const kk::Team& team, int first, int end, Body&& body) {
  Columns::each_of(team, end - first, [&](int i, auto&& items) { with_band(first + i, items, body); });
}

inline void clear_messages(const kk::Team& team, State& state) {
  team.each(kBlocks * Columns::kItems, [&](int i) { state.messages[i] = Lane{}; });
}

// One phase for each step, which calls body(band, item), and then after(step).
template <class Body, class After> inline void each_band(const kk::Team& team, Body&& body, After&& after) {
  KK_NO_UNROLL
  for (int step = 0; step < kSteps; ++step) {
    bands_at_once(team, kFirstBand[step], kFirstBand[step + 1], body);
    after(step);
  }
}

// The first bands were updated longest ago, and mostly tell alone that all frames must go on.
inline kk::Frames unsatisfied(const kk::Team& team, const Columns& app, kk::Frames running) {
  kk::Frames failing = 0;
  KK_NO_UNROLL
  for (int first = 0; first < kBands && failing != running;) {
    const int wanted = 2 * first + kk::ceil_div(64, kZ), end = wanted < kBands ? wanted : kBands;
    Lane odd{};
    bands_at_once(team, first, end, [&](auto band, int item) { odd = kk::either_sign(odd, parity(band, app, item)); });
    failing |= Columns::negative_frames(team, odd) & running;
    first = end;
  }
  return failing;
}
