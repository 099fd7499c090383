// What every schedule sees of the matrix. Block e joins the rows of its layer to column kColumn[e],
// at kShift[e]. `unrolled.hpp` or `tabled.hpp` hands out bands: rows that are updated at once. A band
// has a `degree` of at most kRoom, its `rows` among the item's, and each_edge(body), which calls
// body(j, edge). An edge has its `block` and `column`, and can get and put that column's values.
#pragma once
#include "kernelkit/probes.hpp"
#include "kernelkit/target/rings.hpp"

using Columns = kk::Rings<Lane, kZ, kColumns>;
using Probe = kk::Probe<Lane, Columns::kItems>;

struct AllRows {
  static constexpr u64 lanes = ~0ull;

  Lane pick(Lane x, Lane) const { return x; }
};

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

// Writes the band's rows of a column that the pass updates, and leaves the others as they are.
template <class Band, class Edge>
inline void put_rows(const Band& band, Edge edge, const Columns& columns, int item, Lane x) {
  edge.put(columns, item, band.rows.pick(x, edge.get(columns, item, true)));
}

// Negative where the signs of the posteriors do not satisfy the item's rows.
template <class Band> inline Lane parity(const Band& band, const Columns& app, int item, bool in_pass = false) {
  Lane signs{};
  band.each_edge([&](int, auto edge) { signs = kk::sign_product(signs, edge.get(app, item, in_pass)); });
  return band.rows.pick(signs, Lane{});
}

// The messages from the bits to the item's rows.
template <class Band>
inline void read(const Band& band, const Columns& app, State& state, Probe& probe, int item, Lane* q) {
  band.each_edge([&](int j, auto edge) {
    q[j] = Arithmetic::difference(edge.get(app, item, kLayered), edge.message(state, item));
    probe(kQSignal, edge.block * kZ + item, q[j], band.rows.lanes);
  });
}

template <class Band, class Edge>
inline void keep(const Band& band, Edge edge, State& state, Probe& probe, int item, Lane message) {
  edge.message(state, item) = band.rows.pick(message, edge.message(state, item));
  probe(kMessageSignal, edge.block * kZ + item, message, band.rows.lanes);
}
