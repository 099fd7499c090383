// Where a layer holds a column more than once, the changes of its messages wait in slots. After the
// step they are summed, and the posterior saturates once.
#pragma once
#include "fec/_ldpc/update.hpp"

struct Update : PlainUpdate {
  using Changes = kk::Rings<Lane, kZ, kSlots>;

  Update(const kk::Team& team, State& state) : PlainUpdate(team, state) {}

  template <class Band> bool defers(const Band& band, Edge edge, State& state, int item, Lane r) {
    const int slot = kSlotOf[edge.block];
    if (Band::kWhole || slot == kSlots) return false;
    Lane& change = state.changes[slot * Columns::kItems + item];
    change = band.rows.pick(r - edge.message(state, item), change);
    return true;
  }

  void after(const kk::Team& team, State& state, Probe& probe, int step) {
    const Columns app{state.app};
    const Changes changes{state.changes};
    const int first = kFirstSum[step], end = kFirstSum[step + 1];
    if (first == end) return;
    Columns::each_of(team, end - first, [&](int i, auto&& items) {
      const int first_slot = kFirstSlot[first + i], end_slot = kFirstSlot[first + i + 1];
      const int column = kColumn[kSlotEdge[first_slot]];
      items([&](int item) {
        Lane total = app.get(column, 0, item);
        KK_NO_UNROLL
        for (int slot = first_slot; slot < end_slot; ++slot) {
          total = total + by_bit(changes, slot, Edge(kSlotEdge[slot]), item);
        }
        app.put(column, 0, item, Arithmetic::saturate(total));
      });
    });
    if constexpr (kk::kProbing) {
      Columns::each_of(team, kFirstSlot[end] - kFirstSlot[first], [&](int i, auto&& items) {
        const Edge edge(kSlotEdge[kFirstSlot[first] + i]);
        items([&](int item) { probe(kPosteriorSignal, edge.block * kZ + item, edge.get(app, item)); });
      });
    }
  }
};
