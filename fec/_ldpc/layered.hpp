// The layered schedule: each band updates the posteriors at once, through an `Update`.
#pragma once
#include "fec/_ldpc/graph.hpp"

struct Schedule {
  Update update;

  Schedule(const kk::Team& team, State& state) : update(team, state) { clear_messages(team, state); }

  // Returns the frames that the pass-parity rule does not stop.
  kk::Frames iterate(const kk::Team& team, State& state, Probe& probe, kk::Frames running) {
    const Columns app{state.app};
    Lane odd{};
    update.count(running);
    const auto each_item = [&](auto band, int item) {
      Lane q[decltype(band)::kRoom], r[decltype(band)::kRoom];
      read(band, app, state, probe, item, q);
      if constexpr (kPassParityStop) odd = kk::either_sign(odd, parity(band, app, item, true));
      check_rule(band.degree, q, r);
      band.each_edge([&](int j, auto edge) {
        if (update.defers(band, edge, state, item, r[j])) return keep(band, edge, state, probe, item, r[j]);
        const Lane updated = update.sent(band, edge, state, item, Arithmetic::sum(q[j], r[j]));
        put_rows(band, edge, app, item, updated);
        keep(band, edge, state, probe, item, Arithmetic::stored(r[j], q[j], updated));
        probe(kPosteriorSignal, edge.block * kZ + item, updated, band.rows.lanes);
      });
    };
    each_band(team, each_item, [&](int step) { update.after(team, state, probe, step); });
    return kPassParityStop ? Columns::negative_frames(team, odd) : ~kk::Frames{};
  }

  void finish(const kk::Team& team, State& state, const Args& args) { update.finish(team, state, args); }
};
